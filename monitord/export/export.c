#include "export/export.h"

#include "export/itf.h"
#include "model/bundle.h"
#include "trace/format.h"

enum { MOST_CHOICES = 8, MOST_EARLIER_BYTES = 64 << 20 };

struct plan {
    size_t first, choice; /* as in reel_source */
    enum breadth breadth;
    bool keep_going;
    enum likeness likeness;
};

struct exporter {
    const struct export_request *request;
    struct evidence evidence;
    struct bundle_host host;
    struct model *model;
    struct reel reel;
    struct plan best;
    bool holds_best; /* the reel is the best plan's */
};

static const struct stored_segment *segment_at(const struct exporter *exporter, size_t index) {
    return &exporter->evidence.segments.items[index];
}

static bool finding_has(const struct exporter *exporter, const char *key, const char *word) {
    return is_word(datum_get(&exporter->evidence.finding, key), word);
}

static bool load_reel(struct exporter *exporter, const struct plan *plan, struct error *error) {
    const struct evidence *evidence = &exporter->evidence;
    bool is_resolved = finding_has(exporter, "status", "resolved");
    struct reel_source source = {
        exporter->request->db, evidence,
        exporter->model,       plan->first,
        plan->choice,          is_resolved ? finding_last_moment(&evidence->finding) : TIME_NONE};
    reel_free(&exporter->reel);
    exporter->holds_best = false;
    return reel_load(&exporter->reel, &source, error);
}

static void run_trial(struct exporter *exporter, const struct plan *plan, bool whole_order,
                      struct trial *trial) {
    *trial = (struct trial){.db = exporter->request->db,
                            .evidence = &exporter->evidence,
                            .model = exporter->model,
                            .options = segment_at(exporter, exporter->evidence.own)->options};
    trial->options.keep_going = plan->keep_going || whole_order;
    trial->options.whole_order = whole_order;
    struct selection selection =
        selection_make(&exporter->reel, &exporter->evidence, plan->breadth);
    trial_run(trial, &selection);
}

static bool is_settled(const struct exporter *exporter) {
    return exporter->best.likeness == LIKENESS_SAME || model_is_interrupted(exporter->model);
}

/* Until some plan shows the finding, the best is the last, which holds the most. */
static void try_plan(struct exporter *exporter, struct plan plan) {
    struct trial trial;
    run_trial(exporter, &plan, false, &trial);
    plan.likeness = trial.likeness;
    bool was_stopped = !plan.keep_going && trial.ledger.standing_violations;
    trial_free(&trial);
    if (plan.likeness > exporter->best.likeness || (!exporter->best.likeness && !plan.choice)) {
        exporter->best = plan;
        exporter->holds_best = true;
    }
    plan.keep_going = true;
    if (was_stopped && !is_settled(exporter))
        try_plan(exporter, plan);
}

static bool try_from(struct exporter *exporter, size_t first, struct error *error) {
    enum breadth widest = segment_at(exporter, first)->number ? BREADTH_INSTANCE : BREADTH_ALL;
    struct plan plan = {.first = first};
    do {
        if (!load_reel(exporter, &plan, error))
            return false;
        for (plan.breadth = 0; plan.breadth <= widest; plan.breadth++)
            if (!plan.breadth || !is_settled(exporter))
                try_plan(exporter, plan);
    } while (++plan.choice < exporter->reel.choices && plan.choice < MOST_CHOICES &&
             !is_settled(exporter));
    return true;
}

/* Begins in the finding's own segment, and goes back twice as far each time. */
static bool find_plan(struct exporter *exporter, struct error *error) {
    size_t own = exporter->evidence.own, earliest = own;
    for (int64_t bytes = 0; earliest && bytes < MOST_EARLIER_BYTES;)
        bytes += segment_at(exporter, --earliest)->bytes;
    for (size_t back = 0;; back = back ? 2 * back : 1) {
        size_t first = back < own - earliest ? own - back : earliest;
        if (!try_from(exporter, first, error))
            return false;
        if (first == earliest || is_settled(exporter))
            break;
    }
    if (exporter->holds_best)
        return true;
    struct trial trial;
    if (!load_reel(exporter, &exporter->best, error))
        return false;
    run_trial(exporter, &exporter->best, false, &trial); /* to mark what is refused */
    trial_free(&trial);
    return true;
}

/* Before any output, which may stall: while a snapshot is held, the daemon's log can only grow. */
static void release_snapshot(const struct exporter *exporter) {
    struct error ignored;
    sql_finish(exporter->request->db, false, &ignored);
}

static bool write_line(void *stream, const struct text *line, struct frame *frame) {
    (void)frame;
    fwrite(line->bytes, 1, line->length, stream);
    return fputc('\n', stream) != EOF;
}

static void write_events(struct exporter *exporter) {
    const struct engine_options *stored = &segment_at(exporter, exporter->evidence.own)->options;
    struct engine_options usual = engine_default_options();
    struct trace_settings settings = {
        .skew = stored->skew,
        .horizon = stored->horizon == usual.horizon ? 0 : stored->horizon,
        .effort = stored->effort == usual.effort ? 0 : (int64_t)stored->effort,
        .memory = stored->memory == usual.memory ? 0 : (int64_t)stored->memory,
        .keep_going = exporter->best.keep_going};
    struct text head = {0};
    trace_settings_write(&head, &settings);
    release_snapshot(exporter);
    fputs(text_string(&head), exporter->request->stream);
    text_free(&head);
    struct selection selection =
        selection_make(&exporter->reel, &exporter->evidence, exporter->best.breadth);
    selection_each_line(&selection, write_line, exporter->request->stream);
}

static const char *why_unproved(const struct exporter *exporter) {
    if (model_is_interrupted(exporter->model))
        return "--budget ran out before `check` would have shown it";
    if (finding_has(exporter, "status", "retracted"))
        return "it was retracted, and `check` does not show it";
    if (finding_has(exporter, "kind", "inconclusive"))
        return "`check` does not show it: this doubt came of when events arrived or the search "
               "was stopped, which a file does not hold";
    if (segment_at(exporter, exporter->best.first)->number)
        return "`check` does not show it: it rests on earlier events, which have been deleted or "
               "are too many";
    return "`check` does not show it";
}

static bool write_order(struct exporter *exporter, struct error *error) {
    struct trial trial;
    run_trial(exporter, &exporter->best, true, &trial);
    release_snapshot(exporter);
    bool written = trial.match ? itf_write(exporter->request->stream, &trial, error)
                               : error_fail(error, "there is no order to write, since %s",
                                            why_unproved(exporter));
    trial_free(&trial);
    return written;
}

/* With no model, nothing can be tried and no checkpoint read. */
static enum export_outcome export_blindly(struct exporter *exporter, struct error *error) {
    error_prefix(error, "the stored model cannot be loaded here: ");
    exporter->best = (struct plan){.breadth = BREADTH_ALL, .keep_going = true};
    if (exporter->request->as_itf || segment_at(exporter, 0)->number ||
        !load_reel(exporter, &exporter->best, error))
        return EXPORT_FAILED;
    write_events(exporter);
    error_prefix(error, "the events are written unchecked, since ");
    return EXPORT_UNPROVED;
}

static bool has_events(const struct exporter *exporter, struct error *error) {
    if (finding_has(exporter, "kind", "input"))
        return error_fail(error, "it is about input that was skipped, which is not kept");
    if (exporter->evidence.of_cluster)
        return error_fail(error, "it was raised in a cluster, whose events are not in this file");
    return exporter->evidence.segments.count ||
           error_fail(error, "its events have been deleted, as --retain and --retain-size allow "
                             "once a finding is resolved or acknowledged");
}

static enum export_outcome export_with_evidence(struct exporter *exporter, struct error *error) {
    if (!has_events(exporter, error))
        return EXPORT_FAILED;
    exporter->host = (struct bundle_host){.bundle = &exporter->evidence.bundle,
                                          .outer = exporter->request->host};
    if (!(exporter->model = bundle_load(&exporter->host, error)))
        return export_blindly(exporter, error);
    if (!find_plan(exporter, error))
        return EXPORT_FAILED;
    if (!exporter->request->as_itf)
        write_events(exporter);
    else if (!write_order(exporter, error))
        return EXPORT_FAILED;
    if (exporter->best.likeness == LIKENESS_SAME)
        return EXPORT_SAME;
    if (exporter->best.likeness == LIKENESS_NEAR) {
        error_set(error, "`check` shows it, but at another time, with another status or excuse, or "
                         "after another violation");
        return EXPORT_NEAR;
    }
    error_set(error, "the events are written, but %s", why_unproved(exporter));
    return EXPORT_UNPROVED;
}

enum export_outcome export_finding(const struct export_request *request, struct error *error) {
    struct exporter exporter = {.request = request};
    enum export_outcome outcome = EXPORT_FAILED;
    if (sql_script(request->db, "BEGIN", error) &&
        evidence_read(request->db, request->id, &exporter.evidence, error)) {
        outcome = export_with_evidence(&exporter, error);
        if (outcome != EXPORT_SAME)
            error_prefix(error, "finding %ju: ", (uintmax_t)request->id);
    }
    release_snapshot(&exporter);
    reel_free(&exporter.reel);
    if (exporter.model)
        model_free(exporter.model);
    evidence_free(&exporter.evidence);
    return outcome;
}
