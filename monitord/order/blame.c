#include "order/blame.h"

#include "order/node.h"
#include "json/utf8.h"

enum { BRIEF_LENGTH = 80 };

static const char *abridge(struct text *text, struct arena *arena) {
    if (text->length > BRIEF_LENGTH) {
        text_truncate(text, utf8_fit(text->bytes, BRIEF_LENGTH - 3));
        text_add(text, "...");
    }
    const char *brief = arena_strdup(arena, text_string(text));
    text_free(text);
    return brief;
}

const char *datum_brief(const struct datum *datum, struct arena *arena) {
    struct text text = {0};
    datum_print(&text, datum);
    return abridge(&text, arena);
}

const char *section_name(const struct section *section) {
    if (section->fields.action.kind == DATUM_STRING)
        return section->fields.action.string;
    if (section->type == EVENT_SECTION)
        return section->fields.stutter ? "stutter" : "Next";
    return section->type == EVENT_INIT ? "Init" : event_type_name(section->type);
}

const char *section_label(const struct section *section, struct arena *arena) {
    const struct step_fields *fields = &section->fields;
    if ((fields->action.kind == DATUM_NULL || fields->stutter) && section->type == EVENT_SECTION)
        return fields->stutter ? "a stutter" : "a section with no action";
    if (fields->action.kind == DATUM_NULL)
        return arena_printf(arena, "the %s", event_type_name(section->type));
    struct text text = {0};
    text_add(&text, fields->action.string);
    for (size_t i = 0; i < fields->args.count; i++) {
        text_add(&text, i ? ", " : "(");
        datum_print(&text, &fields->args.items[i]);
    }
    text_add(&text, fields->args.count ? ")" : "");
    return abridge(&text, arena);
}

const char *section_author(const struct section *section, struct arena *arena) {
    const struct datum *thread = &section->thread;
    if (thread->kind == DATUM_NULL)
        return arena_strdup(arena, section->node->label);
    const char *name = thread->kind == DATUM_STRING ? thread->string : datum_brief(thread, arena);
    if (section->node->name.kind == DATUM_NULL)
        return arena_printf(arena, "thread %s", name);
    return arena_printf(arena, "thread %s of %s", name, section->node->label);
}

static void put_if_given(struct arena *arena, struct datum *object, const char *key,
                         const struct datum *value) {
    if (value->kind != DATUM_NULL)
        datum_put(arena, object, key, datum_copy(arena, value));
}

void section_add_step(const struct section *section, struct datum *object, struct arena *arena) {
    put_if_given(arena, object, "action", &section->fields.action);
    put_if_given(arena, object, "args", &section->fields.args);
    if (section->fields.stutter)
        datum_put(arena, object, "stutter", datum_bool(true));
}

static void add_interval(const struct section *section, struct datum *object, struct arena *arena) {
    if (section->timed)
        datum_put(arena, object, "acquire", datum_int(section->acquire));
    if (section->timed && section->release != TIME_NEVER)
        datum_put(arena, object, "release", datum_int(section->release));
}

void section_add_place(const struct section *section, struct datum *object, struct arena *arena) {
    put_if_given(arena, object, "node", &section->node->name);
    put_if_given(arena, object, "thread", &section->thread);
    if (section->timed)
        datum_put(arena, object, "time", datum_int(section_sent(section)));
    add_interval(section, object, arena);
    if (section->file) {
        datum_put(arena, object, "file", datum_string(arena, section->file));
        datum_put(arena, object, "line", datum_int((int64_t)section->line));
    }
    put_if_given(arena, object, "at", &section->fields.at);
}

static struct datum describe_section(const struct section *section, struct arena *arena) {
    struct datum object = datum_empty(DATUM_OBJECT);
    section_add_step(section, &object, arena);
    add_interval(section, &object, arena);
    return object;
}

struct finding *section_finding(const struct section *section, enum finding_kind kind,
                                const char *name) {
    struct finding *finding =
        finding_new(kind, name ? name : section_name(section), &section->instance);
    struct arena *arena = &finding->arena;
    finding->node = datum_copy(arena, &section->node->name);
    finding->time = section->timed ? section_sent(section) : TIME_NONE;
    finding->file = section->file ? arena_strdup(arena, section->file) : NULL;
    finding->line = section->line;
    put_if_given(arena, &finding->detail, "thread", &section->thread);
    put_if_given(arena, &finding->detail, "at", &section->fields.at);
    if (section->type == EVENT_SECTION)
        finding_set(finding, "section", describe_section(section, arena));
    return finding;
}

void blame_other(struct finding *finding, const struct section *other) {
    struct datum object = datum_empty(DATUM_OBJECT);
    section_add_step(other, &object, &finding->arena);
    if (other->type != EVENT_SECTION && other->fields.action.kind == DATUM_NULL)
        datum_put(&finding->arena, &object, "action", datum_literal(section_name(other)));
    section_add_place(other, &object, &finding->arena);
    finding_set(finding, "other", object);
}
