/* The evaluator, its programs, and the way into and out of a run. */
#include "eval/compiler.h"

struct program {
    struct evaluator *evaluator;
    struct routine routine;
    uint32_t *mentioned; /* for each argument of the routine, its index among the parameters */
    bool is_initial;
};

struct evaluator *evaluator_new(struct spec *spec, const struct host *host) {
    struct evaluator *evaluator = must_zalloc(sizeof *evaluator);
    evaluator->spec = spec;
    evaluator->host = host;
    evaluator->variable_count = spec->variables.count;
    size_t state_size = (spec->variables.count + 1) * sizeof(value);
    evaluator->nothing = arena_zalloc(&evaluator->arena, state_size);
    evaluator->beyond = arena_zalloc(&evaluator->arena, state_size);
    return evaluator;
}

void evaluator_free(struct evaluator *evaluator) {
    if (!evaluator)
        return;
    VECTOR_EACH(memo, &evaluator->memos)
        memo_free(*memo);
    VECTOR_EACH(kept, &evaluator->kept)
        value_release(*kept);
    memo_free(&evaluator->store);
    memo_free(&evaluator->shared);
    table_free(&evaluator->globals);
    table_free(&evaluator->constants);
    vector_free(&evaluator->memos);
    vector_free(&evaluator->kept);
    vector_free(&evaluator->held);
    vector_free(&evaluator->assigned);
    stack_free(evaluator);
    arena_free(&evaluator->arena);
    free(evaluator);
}

/* Gives a place to cache their values to the local definitions whose LET lies outside the node. */
static bool bind_strays(void *context, const struct ir *node) {
    struct code_place *place = context;
    if (is_foldable(node))
        return false;
    if (node->kind != IR_CALL)
        return true;
    const struct ir_definition *definition = node->definition;
    if (!definition->is_local || definition->arity || definition->is_recursive ||
        find_binding(*place, definition))
        return definition->is_local && definition->arity;
    for (uint32_t i = 0; i < node->summary.free_count; i++)
        if (!find_binding(*place, node->summary.free[i]))
            return true;
    ir_walk(definition->body, bind_strays, place);
    bind_definition(place, definition);
    return false;
}

struct program *eval_compile(struct evaluator *evaluator, enum program_kind kind,
                             const struct ir *node, const struct ir_binder *const *parameters,
                             size_t count) {
    struct value_limits limits = limits_lift();
    struct nursery_mark mark = nursery_mark();
    struct program *program = arena_zalloc(&evaluator->arena, sizeof *program);
    struct routine *routine = &program->routine;
    program->evaluator = evaluator;
    program->is_initial = kind == PROGRAM_INITIAL;
    program->mentioned = arena_alloc(&evaluator->arena, count * sizeof *program->mentioned);
    struct code_place place = {.evaluator = evaluator, .is_initial = program->is_initial};
    place = place_in_new_unit(place, false);
    for (uint32_t i = 0; i < count; i++)
        if (ir_mentions(node, parameters[i])) {
            program->mentioned[routine->arity++] = i;
            bind_value(&place, parameters[i]);
        }
    ir_walk(node, bind_strays, &place);
    routine->body =
        seal(place, NULL,
             kind == PROGRAM_EXPRESSION ? compile(place, node) : compile_action(place, node, NULL));
    routine->slot_count = place.unit->slot_count;
    evaluator->assigned.count = 0;
    nursery_rewind(mark);
    value_set_limits(limits);
    return program;
}

struct job {
    struct evaluator *evaluator;
    struct code *body;
    struct frame *frame;
    bool is_test;
    value result;
};

static void work(void *context) {
    struct job *job = context;
    value_spend(1);
    job->result = run_guarded(job->body, job->frame, job->evaluator);
    if (job->is_test && !value_is_bool(job->result)) {
        blame(job->evaluator, job->body);
        value_fail_kind("a boolean", job->result);
    }
}

static void note_failure(void *context, struct failure *failure) {
    fault_note(((struct job *)context)->evaluator, failure);
}

static inline bool attempt(struct job *job, const value *now, value *next, bool is_initial) {
    struct evaluator *evaluator = job->evaluator;
    struct context *context = &evaluator->context;
    const struct context outer = *context;
    size_t held = evaluator->held.count;
    context->since = context->view = clock_advance(evaluator);
    context->epoch = clock_advance(evaluator);
    if (is_initial)
        context->view = context->epoch + 1;
    context->now = now;
    context->next = next;
    context->at = job->body;
    if (!outer.stack_floor)
        context->stack_floor = (uintptr_t)__builtin_frame_address(0) - STACK_BORROWED;
    evaluator->fault.is_noted = evaluator->fault.is_unset = false;
    bool has_succeeded = value_try(work, note_failure, job);
    *context = outer;
    if (evaluator->held.count != held)
        adopt_held(evaluator, held, 0);
    return has_succeeded;
}

static inline enum eval_result launch(struct program *program, struct job *job,
                                      const value *arguments, const value *now, value *next) {
    struct evaluator *evaluator = program->evaluator;
    const struct routine *routine = &program->routine;
    for (uint32_t i = 0; i < routine->arity; i++)
        job->frame->slots[i] = arguments[program->mentioned[i]];
    job->evaluator = evaluator;
    job->body = routine->body;
    if (attempt(job, now ? now : evaluator->nothing, next ? next : evaluator->nothing,
                program->is_initial))
        return EVAL_OK;
    /* The failure ends here: a run around this one must note its own. */
    evaluator->fault.is_noted = evaluator->fault.is_unset = false;
    return evaluator->fault.result;
}

enum eval_result eval_run(struct program *program, const value *arguments, const value *current,
                          const value *next, value *result) {
    NEW_FRAME(frame, program->routine.slot_count, NULL);
    struct job job = {.frame = frame};
    enum eval_result outcome = launch(program, &job, arguments, current, (value *)next);
    *result = job.result;
    return outcome;
}

enum eval_result eval_test(struct program *program, const value *arguments, const value *current,
                           const value *next, bool *holds) {
    NEW_FRAME(frame, program->routine.slot_count, NULL);
    struct job job = {.frame = frame, .is_test = true};
    enum eval_result outcome = launch(program, &job, arguments, current, (value *)next);
    *holds = job.result == VALUE_TRUE;
    return outcome;
}

enum eval_result eval_enumerate(struct program *program, const value *arguments,
                                const value *current, value *next, successor_visitor *visit,
                                void *context) {
    struct evaluator *evaluator = program->evaluator;
    size_t slot_count = program->routine.slot_count, count = evaluator->variable_count;
    NEW_FRAME(frame, slot_count + count, NULL);
    value *state =
        memcpy(frame->slots + slot_count, next ? next : evaluator->nothing, count * sizeof *state);
    const struct visiting *outer = evaluator->context.visiting;
    evaluator->context.visiting = &(struct visiting){visit, context};
    struct job job = {.frame = frame};
    enum eval_result outcome =
        launch(program, &job, arguments, program->is_initial ? state : current, state);
    evaluator->context.visiting = outer;
    return outcome;
}

value run_apart(struct evaluator *evaluator, const struct routine *routine, const value *arguments,
                const value *state) {
    NEW_FRAME(frame, routine->slot_count, NULL);
    memcpy(frame->slots, arguments, routine->arity * sizeof *arguments);
    struct job job = {evaluator, routine->body, .frame = frame};
    if (!attempt(&job, state, evaluator->nothing, false))
        value_fail_again();
    return job.result;
}

const struct ir *eval_visited_action(const struct evaluator *evaluator) {
    return evaluator->visited_action;
}

const struct host *eval_host(const struct evaluator *evaluator) {
    return evaluator->host;
}

const struct spec *eval_spec(const struct evaluator *evaluator) {
    return evaluator->spec;
}

void eval_set_checker(struct evaluator *evaluator, const struct eval_checker *checker) {
    evaluator->checker = *checker;
}

const struct eval_checker *eval_checker(const struct evaluator *evaluator) {
    return &evaluator->checker;
}
