/* A section cannot be placed. Is that a proof, a doubt, or too early to say? */
#include "engine/internal.h"

#include "base/hash.h"

#include <inttypes.h>

/* Most open sections are soon released. So showing that they cannot help gets little effort at
 * first, then about a tenth of the time spent waiting, up to a tenth of the effort for a section.
 */
enum { FIRST_TICKS_FOR_OPEN_SECTIONS = 100000, NANOS_WAITED_PER_TICK = 100, EFFORT_DIVISOR = 10 };

/* Leaves in the engine the open sections that could bear on the head's target. */
static uint64_t find_open_sections(struct instance *instance) {
    struct engine *engine = instance->engine;
    uint64_t identity = instance->search.backtrack.episode;
    engine->open_sections.count = 0;
    VECTOR_EACH(open, &engine->order.open) {
        if (open_section_concerns(instance, open->acquire) &&
            search_could_use(&instance->search, open->acquire)) {
            vector_push(&engine->open_sections, open->acquire);
            identity = hash_pair(identity, open->acquire->serial);
        }
    }
    return identity;
}

static bool open_sections_may_help(struct instance *instance, enum search_status status) {
    struct engine *engine = instance->engine;
    uint64_t identity = find_open_sections(instance);
    if (!engine->open_sections.count)
        return false;
    nanos now = engine->order.now;
    if (status != SEARCH_STUCK || identity == instance->open_to_help ||
        now < instance->next_refutation)
        return true;
    uint64_t most = engine->options.effort / EFFORT_DIVISOR;
    uint64_t ticks =
        FIRST_TICKS_FOR_OPEN_SECTIONS + (now - instance->stuck_since) / NANOS_WAITED_PER_TICK;
    uint64_t start = search_pool_ticks(&engine->pool);
    enum refutation outcome =
        search_refute(&instance->search, &engine->open_sections, ticks < most ? ticks : most);
    instance->next_refutation =
        now + (nanos)(search_pool_ticks(&engine->pool) - start) * NANOS_WAITED_PER_TICK;
    if (outcome == NOT_REFUTABLE || (outcome == REFUTATION_CUT_SHORT && ticks >= most))
        instance->open_to_help = identity;
    return outcome != REFUTED;
}

static const struct node *silent_holder(const struct engine *engine) {
    VECTOR_EACH(open, &engine->open_sections)
        if (order_is_silent(&engine->order, (*open)->node))
            return (*open)->node;
    return NULL;
}

/* A node that is about to speak for the first time gets as long as a silent one. */
static bool awaits_newcomer(const struct instance *instance) {
    const struct order *order = &instance->engine->order;
    nanos since = nanos_min(order->last_newcomer, instance->stuck_since);
    return order->options.live && !order->closed &&
           nanos_between(since, order->now) < order->options.lateness;
}

const char *narrowing_advice(const struct instance *instance) {
    const struct search *search = &instance->search;
    const struct layer *head = search->head;
    const struct step_fields *fields = &head->target->fields;
    const struct action_info *action = step_action(head->target->step);
    if (!action || (action->arity && fields->args.kind == DATUM_NULL))
        return "Report each section's action and arguments.";
    if (search->unknown.count > head->reported_count)
        return "Many outcomes are unknown: report them where they can be learnt, or send a "
               "snapshot of every variable now and then.";
    if (head->reported_count > 1)
        return "Many sections overlap: make them shorter, report snapshots of what they change, or "
               "give independent parts of the state an `instance` each.";
    if (model_environment_count(instance->engine->model))
        return "The environment can take very many steps: report snapshots of what it changes, or "
               "report its steps from the node named environment.";
    return "Report snapshots of the variables whose values the model leaves open.";
}

struct excuse {
    const char *cause, *clause, *advice;
    unsigned doubt;
};

static struct excuse excuse_for(const struct instance *instance, enum search_status status,
                                const struct node *silent, struct arena *arena) {
    const struct search *search = &instance->search;
    unsigned causes = layer_doubt(search->head).causes;
    const char *resync = "An init, a sync or a snapshot of every variable ends the doubt.";
    if (silent)
        return (struct excuse){"silent node",
                               arena_printf(arena,
                                            "%s is silent, and what it has not sent may "
                                            "explain that",
                                            silent->label),
                               "The verdict follows when that node speaks or ends.", DOUBT_SILENT};
    if (causes & DOUBT_LOST)
        return (struct excuse){"lost events", "events were lost, which may explain that", resync,
                               DOUBT_LOST};
    if (status == SEARCH_OUT_OF_EFFORT)
        return (struct excuse){"effort",
                               "the search ran out of effort before it had tried every order",
                               narrowing_advice(instance), DOUBT_DROPPED};
    if (status == SEARCH_OUT_OF_MEMORY || (causes & DOUBT_DROPPED))
        return (struct excuse){"memory", "some orders were given up to stay within the budgets",
                               narrowing_advice(instance), DOUBT_DROPPED};
    if (causes & DOUBT_SILENT)
        return (struct excuse){"silent node", "an earlier section still awaits a silent node",
                               resync, DOUBT_SILENT};
    const char *why = search->undecided ? search->undecided : "the state is not known";
    return (struct excuse){"undecided step",
                           arena_printf(arena, "the model could not follow every step: %s", why),
                           resync, DOUBT_UNDECIDED};
}

static void rule_inconclusive(struct instance *instance, enum search_status status,
                              const struct node *silent) {
    struct search *search = &instance->search;
    const struct section *target = search->head->target;
    struct diagnosis diagnosis = diagnose(instance);
    struct finding *warning = diagnosis.finding;
    struct excuse excuse = excuse_for(instance, status, silent, &warning->arena);
    warning->kind = FINDING_INCONCLUSIVE;
    finding_say(warning, "%s; but %s", warning->message, excuse.clause);
    finding_set(warning, "cause", datum_literal(excuse.cause));
    finding_set(warning, "advice", datum_literal(excuse.advice));
    /* A full snapshot that differs after a loss is no news: the loss has its own finding. */
    if (excuse.doubt == DOUBT_LOST && step_fixes_state(target->step) &&
        instance->engine->order.has_warned_of_gap)
        finding_release(warning);
    else
        rule(instance, warning, hash_string(excuse.cause), silent);
    search_force(search, diagnosis.favourite, (struct doubt){excuse.doubt, TIME_NONE, NULL, 0});
}

/* With a `start`, the target fails from that state, which it gives itself. */
static bool rule_violation(struct instance *instance, struct state *start) {
    struct engine *engine = instance->engine;
    struct search *search = &instance->search;
    struct diagnosis diagnosis = start ? diagnose_from(instance, start) : diagnose(instance);
    struct doubt doubt = layer_doubt(search->head);
    if ((doubt.causes & DOUBT_ECHO) && search->head->target->type != EVENT_INIT && !start)
        diagnosis.finding->follows = doubt.follows;
    if (!engine->options.live && !engine->options.keep_going) {
        raise_violation(engine, diagnosis.finding, search->head->target->release, diagnosis.cause);
        return false;
    }
    /* Worlds with a breach went by the model, so their states are as sure as before. */
    bool state_is_guessed = !diagnosis.favourite->breach;
    uint64_t id = rule(instance, diagnosis.finding, diagnosis.cause, NULL);
    search_force(search, diagnosis.favourite,
                 (struct doubt){state_is_guessed ? DOUBT_ECHO : 0, TIME_NONE, NULL, id});
    return true;
}

/* On files, a section that the model cannot follow at all is an error in the trace or the model.
 * That must not hide a violation which has been found. */
static bool fail_if_unanswerable(struct instance *instance) {
    struct engine *engine = instance->engine;
    const struct search *search = &instance->search;
    const struct layer *head = search->head;
    bool unanswerable = head->target_undecided || !layer_best(head)->state;
    if (engine->options.live || engine->ledger->standing_violations || !unanswerable ||
        !search->needs_report || (layer_doubt(head).causes & ~(unsigned)DOUBT_UNDECIDED))
        return false;
    struct error error;
    error_set(&error, "%s", search->undecided);
    if (head->target->file)
        error_prefix(&error, "%s:%" PRIu64 ": ", head->target->file, head->target->line);
    engine_fail(engine, &error);
    return true;
}

bool judge(struct instance *instance, enum search_status status) {
    struct engine *engine = instance->engine;
    const struct layer *head = instance->search.head;
    const struct section *target = head->target;
    /* An init fails in any state or in none, whatever else is still to come. */
    if (target->type == EVENT_INIT && status == SEARCH_STUCK && !head->target_undecided)
        return rule_violation(instance, NULL);
    /* So does a section that gives all of the state before it. */
    struct state *start = layer_doubt(head).causes
                              ? step_hopeless_start(target->step, layer_best(head)->state)
                              : NULL;
    if (start) {
        bool goes_on = rule_violation(instance, start);
        state_release(start);
        return goes_on;
    }
    /* The host is about to give up, and will say why. */
    if (instance->search.undecided && model_is_interrupted(engine->model)) {
        make_ready(instance);
        return false;
    }
    if (instance->stuck_on != target->serial) {
        instance->stuck_on = target->serial;
        instance->stuck_since = instance->next_refutation = engine->order.now;
    }
    if (awaits_newcomer(instance))
        return false;
    const struct node *silent = NULL;
    if (open_sections_may_help(instance, status)) {
        silent = silent_holder(engine);
        if (!silent && !search_pool_is_full(&engine->pool))
            return false;
        status = silent ? status : SEARCH_OUT_OF_MEMORY;
    }
    if (!silent && engine->marks.all <= nanos_add(target->release, order_margin(&engine->order)))
        silent = engine->marks.slowest;
    if (status == SEARCH_STUCK && fail_if_unanswerable(instance))
        return false;
    bool in_doubt = head->target_undecided || (layer_doubt(head).causes & ~(unsigned)DOUBT_ECHO);
    if (status == SEARCH_STUCK && !silent && !in_doubt)
        return rule_violation(instance, NULL);
    rule_inconclusive(instance, status, silent);
    return true;
}
