#include "rig.h"

#include "finding/archive.h"
#include "value/storage.h"

static enum host_read read_file(void *context, const char *path, struct text *bytes,
                                struct error *error) {
    struct rig *rig = context;
    const char *suffix = strstr(path, "Test.");
    if (!suffix) {
        error_set(error, "no file %s", path);
        return HOST_READ_ABSENT;
    }
    text_add(bytes, strcmp(suffix, "Test.tla") == 0   ? text_string(&rig->module)
                    : strcmp(suffix, "Test.cfg") == 0 ? rig->config
                                                      : rig->monitor);
    return HOST_READ_OK;
}

static void print(void *context, const char *line) {
    text_printf(&((struct rig *)context)->printed, "%s\n", line);
}

static void listen_to(void *context, struct finding *finding) {
    struct rig *rig = context;
    if (finding->id > rig->findings.count)
        vector_push(&rig->findings, finding_retain(finding));
}

static bool was_trying(void *context, const struct datum *guard, nanos since) {
    struct rig *rig = context;
    return rig->trying_guard && rig->tried_at >= since &&
           (!guard || strcmp(guard->string, rig->trying_guard) == 0);
}

static struct successor only_successor(struct rig *rig, struct step *step, struct state *before) {
    successor_list successors = {0};
    if (!step || step_apply(step, before, &successors, &rig->error) != STEP_COMPLETE)
        fail_msg("%s", rig->error.message);
    assert_int_equal(successors.count, 1);
    struct successor successor = successors.count ? successors.items[0] : (struct successor){0};
    vector_free(&successors);
    return successor;
}

bool rig_load(struct rig *rig, const char *body, const char *config, const char *monitor) {
    *rig = (struct rig){.config = config,
                        .monitor = monitor,
                        .host = {.context = rig, .read_file = read_file, .print = print}};
    text_printf(&rig->module, "---- MODULE Test ----\nEXTENDS Integers, Sequences, TLC\n%s\n====\n",
                body);
    rig->model = model_load(&(struct model_files){.spec = "Test.tla"}, &rig->host, &rig->error);
    if (!rig->model)
        fail_msg("%s", rig->error.message);
    struct step_fields nothing = {0};
    struct step *init = step_prepare(rig->model, STEP_INIT, &nothing, false, &rig->error);
    rig->initial = only_successor(rig, init, NULL).state;
    step_free(init);
    rig->set = obligation_set_new(rig->model, RIG_DEFAULT_HORIZON, &rig->error);
    return rig->set != NULL;
}

static void end_instance(struct rig *rig) {
    obligations_free(rig->obligations);
    if (rig->state)
        state_release(rig->state);
    VECTOR_EACH(finding, &rig->findings)
        finding_release(*finding);
    vector_free(&rig->findings);
    ledger_free(&rig->ledger);
}

static struct obligations_setting setting_of(struct rig *rig) {
    static const struct datum instance = {0};
    return (struct obligations_setting){&rig->ledger, &instance, was_trying, rig};
}

void rig_begin(struct rig *rig, nanos time) {
    if (!rig->set)
        fail_msg("%s", rig->error.message);
    end_instance(rig);
    rig->ledger = (struct ledger){.listener = listen_to, .context = rig};
    rig->state = state_retain(rig->initial);
    rig->now = time;
    rig->line = 0;
    struct obligations_setting setting = setting_of(rig);
    rig->obligations = obligations_new(rig->set, &setting, rig->state, time);
}

void rig_close(struct rig *rig) {
    end_instance(rig);
    obligation_set_free(rig->set);
    state_release(rig->initial);
    model_free(rig->model);
    text_free(&rig->module);
    text_free(&rig->printed);
    arena_free(&rig->arena);
    nursery_free();
}

static void rig_archive(struct archive *archive, struct rig *rig) {
    struct obligations_setting setting = setting_of(rig);
    obligation_set_archive(archive, rig->set);
    obligations_archive(archive, rig->set, &setting, &rig->obligations);
    VECTOR_EACH(finding, &rig->findings)
        finding_archive(archive, finding);
}

void rig_restore(struct rig *rig) {
    struct archive out = {0};
    rig_archive(&out, rig);
    obligations_free(rig->obligations);
    obligation_set_free(rig->set);
    VECTOR_EACH(finding, &rig->findings)
        finding_release(*finding);
    rig->set = obligation_set_new(rig->model, RIG_DEFAULT_HORIZON, &rig->error);
    struct archive in = {
        .reading = true, .at = out.written.bytes, .end = out.written.bytes + out.written.length};
    rig_archive(&in, rig);
    assert_true(in.at == in.end && !in.overrun && !out.overrun);
    archive_free(&in);
    archive_free(&out);
}

void rig_set_state(struct rig *rig, struct state *state) {
    state_retain(state);
    state_release(rig->state);
    rig->state = state;
}

void rig_take(struct rig *rig, const struct step_fields *fields, bool is_inferred) {
    struct step *step = step_prepare(rig->model, STEP_SECTION, fields, true, &rig->error);
    struct successor successor = only_successor(rig, step, rig->state);
    struct settled_step settled = {.before = rig->state,
                                   .after = successor.state,
                                   .step = step,
                                   .fields = is_inferred ? NULL : fields,
                                   .route = successor.route,
                                   .counts = !is_inferred && !fields->stutter,
                                   .time = rig->now,
                                   .file = "trace",
                                   .line = ++rig->line};
    obligations_step(rig->obligations, &settled);
    state_release(rig->state);
    rig->state = successor.state;
    step_free(step);
}

static char *run_step(struct rig *rig, char *at) {
    bool is_inferred = *at == '?';
    at += is_inferred;
    size_t length = strcspn(at, "(* ");
    const char *name = arena_strndup(&rig->arena, at, length);
    at += length;
    struct step_fields fields = {.stutter = strcmp(name, "stutter") == 0};
    if (!fields.stutter)
        fields.action = datum_literal(name);
    if (*at == '(') {
        fields.args = datum_empty(DATUM_ARRAY);
        while (*at++ != ')')
            datum_push(&rig->arena, &fields.args, datum_int(strtol(at, &at, 10)));
    }
    for (long times = *at == '*' ? strtol(at + 1, &at, 10) : 1; times > 0; times--)
        rig_take(rig, &fields, is_inferred);
    return at;
}

void rig_run(struct rig *rig, const char *script) {
    for (char *at = arena_strdup(&rig->arena, script); *at; at += strspn(at, " ")) {
        if (*at != '@') {
            at = run_step(rig, at);
            continue;
        }
        rig->now = strtol(at + 1, &at, 10);
        if (!*at)
            obligations_pass_time(rig->obligations, rig->now);
    }
}

static const char *keep_text(struct rig *rig, struct text *text) {
    const char *kept = arena_strdup(&rig->arena, text_string(text));
    text_free(text);
    return kept;
}

const char *rig_findings(struct rig *rig) {
    struct text text = {0};
    VECTOR_EACH(each, &rig->findings) {
        const struct finding *finding = *each;
        text_printf(&text, "%s%s", text.length ? ", " : "", finding->name);
        const struct datum *bindings = datum_get(&finding->detail, "bindings");
        if (bindings && bindings->count)
            datum_print(&text, bindings);
        text_printf(&text, " %s",
                    finding->kind == FINDING_INCONCLUSIVE && finding->status == STATUS_OPEN
                        ? "inconclusive"
                        : finding_status_name(finding->status));
        if (finding->excused_by)
            text_printf(&text, " excused by %s", finding->excused_by);
    }
    return keep_text(rig, &text);
}

static const char *follow(struct rig *rig, const struct datum *datum, const char *path) {
    for (size_t length; *path; path += length + (path[length] == '.')) {
        length = strcspn(path, ".");
        datum = datum_get(datum, arena_strndup(&rig->arena, path, length));
    }
    if (!datum || datum->kind == DATUM_STRING)
        return datum ? datum->string : "";
    struct text text = {0};
    datum_print(&text, datum);
    return keep_text(rig, &text);
}

const char *rig_detail(struct rig *rig, size_t finding, const char *path) {
    assert_true(finding < rig->findings.count);
    return follow(rig, &rig->findings.items[finding]->detail, path);
}

const char *rig_figure(struct rig *rig, size_t formula, const char *path) {
    struct datum all = obligation_set_describe(rig->set, &rig->arena);
    assert_true(formula < all.count);
    return follow(rig, &all.items[formula], path);
}
