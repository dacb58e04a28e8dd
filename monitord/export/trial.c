#include "export/trial.h"

#include "order/section.h"
#include "store/run.h"
#include "trace/event_json.h"
#include "trace/format.h"

enum { TICKS_A_SLICE = 1000000, MOST_LOOKED_UP = 64 };

static void keep_finding(void *context, struct finding *finding) {
    struct trial *trial = context;
    if (finding->id > trial->findings.count)
        vector_push(&trial->findings, finding_retain(finding));
}

static bool feed_line(void *context, const struct text *line, struct frame *frame) {
    struct trial *trial = context;
    struct event event;
    struct error error;
    arena_reset(&trial->scratch);
    vector_push(&trial->lines, frame);
    bool accepted =
        event_from_json(line->bytes, line->length, &trial->scratch, &event, NULL, &error);
    event.file = "export";
    event.line = trial->lines.count;
    if (!(accepted && engine_accept(trial->engine, &event, &error)) && frame)
        frame->refused = true;
    return true;
}

static bool has_same_name(const struct datum *stored, const char *key, const struct datum *name) {
    return name_key(datum_get(stored, key)) == name_key(name);
}

static uint64_t bindings_hash(const struct datum *object) {
    const struct datum *bindings = datum_get(object, "bindings");
    return bindings ? datum_hash(bindings) : 0;
}

static bool is_at_stored_line(const struct trial *trial, const struct reel *reel,
                              const struct finding *finding) {
    const struct frame *frame = finding->line ? trial->lines.items[finding->line - 1] : NULL;
    return !frame || frame_is_at(reel, frame, &trial->evidence->finding);
}

static enum likeness likeness_of(const struct trial *trial, const struct reel *reel,
                                 const struct finding *finding) {
    const struct datum *stored = &trial->evidence->finding;
    if (finding->status == STATUS_RETRACTED ||
        !is_word(datum_get(stored, "kind"), finding_kind_name(finding->kind)) ||
        !is_word(datum_get(stored, "name"), finding->name) ||
        !has_same_name(stored, "instance", &finding->instance) ||
        !has_same_name(stored, "node", &finding->node) ||
        bindings_hash(stored) != bindings_hash(&finding->detail))
        return LIKENESS_NONE;
    const struct datum *excuse = datum_get(stored, "excused_by");
    bool is_same = finding_identity(finding) == trial->evidence->identity &&
                   is_at_stored_line(trial, reel, finding) &&
                   is_word(datum_get(stored, "status"), finding_status_name(finding->status)) &&
                   (finding->excused_by ? is_word(excuse, finding->excused_by) : !excuse);
    return is_same ? LIKENESS_SAME : LIKENESS_NEAR;
}

/* Such a violation comes of what the selection left out, or of the state that it began in. */
static bool follows_new_violation(const struct trial *trial) {
    size_t looked_up = 0;
    VECTOR_EACH(each, &trial->findings) {
        const struct finding *finding = *each;
        if (finding_is_violation(finding) && finding->status != STATUS_RETRACTED &&
            finding->time <= trial->match->time && looked_up++ < MOST_LOOKED_UP &&
            !evidence_has_like(trial->db, trial->evidence, finding))
            return true;
    }
    return false;
}

void trial_run(struct trial *trial, const struct selection *selection) {
    struct error error;
    trial->ledger = (struct ledger){.listener = keep_finding, .context = trial};
    trial->engine = engine_new(trial->model, &trial->options, &trial->ledger, &error);
    if (!trial->engine)
        return;
    selection_each_line(selection, feed_line, trial);
    if (!engine_close_input(trial->engine, &error))
        return;
    while (engine_work(trial->engine, TICKS_A_SLICE))
        if (model_is_interrupted(trial->model))
            return;
    VECTOR_EACH(finding, &trial->findings) {
        enum likeness likeness = likeness_of(trial, selection->reel, *finding);
        if (likeness > trial->likeness && !engine_failure(trial->engine)) {
            trial->likeness = likeness;
            trial->match = *finding;
        }
    }
    if (trial->likeness == LIKENESS_SAME && follows_new_violation(trial))
        trial->likeness = LIKENESS_NEAR;
}

void trial_free(struct trial *trial) {
    engine_free(trial->engine);
    VECTOR_EACH(finding, &trial->findings)
        finding_release(*finding);
    vector_free(&trial->findings);
    vector_free(&trial->lines);
    ledger_free(&trial->ledger);
    arena_free(&trial->scratch);
}
