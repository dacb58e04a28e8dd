/* A finding for people: a heading, the message, and a block for each field that it has. */
#include "report/page.h"
#include "report/phrase.h"
#include "report/report.h"

#include <ctype.h>
#include <inttypes.h>

/* Each of these lays out one field as rows of the open block. */

static void show_text(struct page *page, const struct datum *text) {
    say_plainly(page_row(page, STYLE_PLAIN), text);
}

static void show_strongly(struct page *page, const struct datum *text) {
    say_plainly(page_row(page, STYLE_STRONG), text);
}

static void show_value(struct page *page, const struct datum *value) {
    datum_print(page_row(page, STYLE_PLAIN), value);
}

static void show_time(struct page *page, const struct datum *time) {
    say_time(page_row(page, STYLE_PLAIN), time);
}

static void show_duration(struct page *page, const struct datum *duration) {
    if (duration->kind == DATUM_INT)
        duration_print(page_row(page, STYLE_PLAIN), duration->integer);
    else
        show_text(page, duration);
}

static void show_span(struct page *page, const struct datum *span) {
    say_span(page_row(page, STYLE_PLAIN), span);
}

static void show_bindings(struct page *page, const struct datum *bindings) {
    if (pairs_of(bindings))
        say_bindings(page_row(page, STYLE_STRONG), bindings);
}

/* A list of actions, or whether the one awaited is enabled. */
static void show_enabled(struct page *page, const struct datum *enabled) {
    struct text *row = page_row(page, STYLE_PLAIN);
    if (enabled->kind == DATUM_BOOL)
        text_add(row, enabled->integer ? "yes: the awaited action could be taken" : "no");
    else if (items_of(enabled))
        say_list(row, enabled);
    else
        text_add(row, "no action");
}

static void say_line(struct text *out, const struct page *page, const struct datum *object) {
    if (member_of(object, "file") && strcmp(string_of(object, "file"), page->file) == 0)
        text_printf(out, "line %" PRId64, number_of(object, "line"));
    else
        say_place(out, object);
}

/* Who did what, when and where. */
static void show_point(struct page *page, const struct datum *point) {
    if (member_of(point, "step"))
        text_printf(page_row(page, STYLE_PLAIN), "step %" PRId64, number_of(point, "step"));
    if (member_of(point, "action"))
        say_step(page_cell(page, STYLE_PLAIN), point);
    say_who(page_cell(page, STYLE_PLAIN), point);
    say_time(page_cell(page, STYLE_FAINT), member_of(point, "time"));
    say_line(page_cell(page, STYLE_FAINT), page, point);
    if (member_of(point, "at"))
        say_plainly(page_cell(page, STYLE_FAINT), member_of(point, "at"));
}

/* Where the trace is a file its lines say the most; otherwise the program's, or the time. */
static void say_origin(struct text *out, const struct page *page, const struct datum *step) {
    say_line(out, page, step);
    if (!out->length)
        say_time(out, member_of(step, "time"));
    if (member_of(step, "at")) {
        say_after(out, "  ");
        say_plainly(out, member_of(step, "at"));
    }
}

static void show_steps(struct page *page, const struct datum *steps) {
    for (size_t i = 0; i < items_of(steps); i++) {
        const struct datum *step = &steps->items[i];
        bool inferred = number_of(step, "inferred");
        say_step(page_row(page, inferred ? STYLE_FAINT : STYLE_PLAIN), step);
        if (inferred)
            text_add(page_cell(page, STYLE_WARNING), "inferred");
        else
            say_who(page_cell(page, STYLE_PLAIN), step);
        say_origin(page_cell(page, STYLE_FAINT), page, step);
        struct text *note = page_cell(page, STYLE_PLAIN);
        say_changes(note, member_of(step, "changes"));
        if (number_of(step, "unknown")) {
            say_after(note, ", ");
            text_add(note, "outcome unknown");
        }
        if (member_of(step, "placed")) {
            say_after(note, ", ");
            text_add(note, number_of(step, "placed") ? "placed before it" : "not placed");
        }
    }
}

static void show_differences(struct page *page, const struct datum *differences) {
    static const struct {
        const char *key;
        enum style style;
    } sides[] = {{"expected", STYLE_GOOD}, {"reported", STYLE_BAD}};
    for (size_t i = 0; i < items_of(differences); i++) {
        say_plainly(page_row(page, STYLE_STRONG), member_of(&differences->items[i], "path"));
        for (size_t side = 0; side < COUNT_OF(sides); side++) {
            const struct datum *value = datum_get(&differences->items[i], sides[side].key);
            struct text *cell = page_cell(page, sides[side].style);
            text_printf(cell, "%s %s", sides[side].key, value ? "" : "nothing");
            if (value)
                datum_print(cell, value);
        }
    }
}

/* Writes blocks of its own. */
static void show_reason(struct page *page, const struct datum *reason) {
    const struct datum *differences = member_of(reason, "differences");
    const struct datum *values = member_of(reason, "values");
    show_differences(page, differences);
    page_block(page, "Differs");
    if (member_of(reason, "expression")) {
        say_plainly(page_row(page, items_of(differences) ? STYLE_PLAIN : STYLE_BAD),
                    member_of(reason, "expression"));
        say_place(page_cell(page, STYLE_FAINT), reason);
        page_block(page, items_of(differences) ? "In the model" : "False");
    }
    for (size_t i = 0; !items_of(differences) && i < pairs_of(values); i++) {
        struct datum one = {.kind = DATUM_MAP, .count = 1, .items = &values->items[2 * i]};
        say_bindings(page_row(page, STYLE_PLAIN), &one);
    }
    page_block(page, "Where");
}

static void show_need(struct page *page, const struct datum *step) {
    const struct datum *reason = member_of(step, "reason");
    show_point(page, step);
    if (member_of(reason, "expression")) {
        struct text *row = page_row(page, STYLE_BAD);
        text_add(row, "refused at ");
        say_plainly(row, member_of(reason, "expression"));
        say_place(page_cell(page, STYLE_FAINT), reason);
    }
}

static void show_echo(struct page *page, const struct datum *id) {
    struct text *row = page_row(page, STYLE_PLAIN);
    text_add(row, "this may only be an echo of #");
    say_plainly(row, id);
}

/* In the order shown. */
static const struct block {
    const char *key, *label;
    void (*show)(struct page *page, const struct datum *field);
} blocks[] = {
    {"retracted_because", "Retracted", show_strongly},
    {"follows", "Follows", show_echo},
    {"guard", "Guard", show_value},
    {"other", "Other party", show_point},
    {"formula", "Formula", show_text},
    {"bindings", "For", show_bindings},
    {"awaited", "Awaiting", show_strongly},
    {"horizon", "Within", show_span},
    {"reason", "", show_reason},
    {"needs", "Needs", show_need},
    {"claim_history", "The claim", show_text},
    {"raised", "Since", show_point},
    {"last_progress", "Last met", show_point},
    {"overdue", "Overdue", show_point},
    {"overdue_at", "Overdue", show_time},
    {"resolved", "Resolved", show_point},
    {"resolved_at", "Resolved", show_time},
    {"waited", "Waited", show_span},
    {"resolved_after", "Waited", show_duration},
    {"excused_by", "Excused by", show_strongly},
    {"excuse", "Evidence", show_text},
    {"not_excused", "No excuse", show_text},
    {"steps", "Last steps", show_steps},
    {"overlapping", "Overlapping", show_steps},
    {"enabled", "Enabled", show_enabled},
    {"cause", "Cause", show_text},
    {"advice", "Advice", show_strongly},
    {"hint", "Hint", show_strongly},
};

/* The heading and the block about the section show these, but for `state`, which is too long. */
static const char *const leading_keys[] = {
    "id",    "kind", "severity",  "name", "message", "node", "instance", "time", "status",
    "count", "file", "last_time", "line", "thread",  "at",   "section",  "state"};

static bool is_known(const char *key) {
    for (size_t i = 0; i < COUNT_OF(blocks); i++)
        if (strcmp(key, blocks[i].key) == 0)
            return true;
    for (size_t i = 0; i < COUNT_OF(leading_keys); i++)
        if (strcmp(key, leading_keys[i]) == 0)
            return true;
    return false;
}

static void show_unknown_fields(struct page *page, const struct datum *finding) {
    for (size_t i = 0; finding->kind == DATUM_OBJECT && i < finding->count; i++) {
        const struct datum *key = &finding->items[2 * i];
        if (is_known(key->string) || key[1].kind == DATUM_NULL)
            continue;
        char *label = must_strdup(key->string);
        label[0] = (char)toupper((unsigned char)label[0]);
        for (char *at = label; (at = strchr(at, '_'));)
            *at = ' ';
        show_text(page, key + 1);
        page_block(page, label);
        free(label);
    }
}

static void show_when(struct page *page, const struct datum *finding) {
    const struct datum *section = member_of(finding, "section");
    const struct datum *acquire = member_of(section, "acquire");
    bool has_length = acquire && member_of(section, "release");
    if (acquire || (member_of(finding, "time") && !member_of(finding, "overdue"))) {
        struct text *row = page_row(page, STYLE_PLAIN);
        say_time(row, acquire ? acquire : member_of(finding, "time"));
        text_add(row, has_length ? ", for " : "");
        if (has_length)
            duration_print(
                row, nanos_between(number_of(section, "acquire"), number_of(section, "release")));
    }
    page_block(page, "When");
    if (number_of(finding, "count") > 1) {
        struct text *row = page_row(page, STYLE_PLAIN);
        say_count(row, number_of(finding, "count"), "time");
        text_add(row, member_of(finding, "last_time") ? ", last at " : "");
        say_time(row, member_of(finding, "last_time"));
    }
    page_block(page, "Seen");
}

static void show_section(struct page *page, const struct datum *finding) {
    const struct datum *section = member_of(finding, "section");
    if (section)
        say_step(page_row(page, STYLE_STRONG), section);
    if (member_of(finding, "node") || member_of(finding, "thread"))
        say_who(page_cell(page, STYLE_PLAIN), finding);
    if (member_of(finding, "at"))
        say_plainly(page_cell(page, STYLE_PLAIN), member_of(finding, "at"));
    page_block(page, section ? "Section" : "From");
    if (member_of(finding, "instance"))
        show_text(page, member_of(finding, "instance"));
    page_block(page, "Instance");
    show_when(page, finding);
}

/* Writes and empties the text, then adds the suffix unless there was none. */
static void write_part(struct page *page, enum style style, struct text *part, const char *suffix) {
    page_write(page, style, text_string(part), part->length);
    text_add(page->out, part->length ? suffix : "");
    text_free(part);
}

/* "violation #3 next Move (resolved)" */
static void write_title(struct page *page, const struct datum *finding) {
    const char *status = string_of(finding, "status"), *name = string_of(finding, "name");
    bool is_open = !*status || strcmp(status, "open") == 0;
    bool is_violation = strcmp(string_of(finding, "severity"), "violation") == 0;
    struct text part = {0};
    text_printf(&part, "%s #%" PRId64, string_of(finding, "severity"), number_of(finding, "id"));
    write_part(page,
               !is_open       ? STYLE_STRONG
               : is_violation ? STYLE_BAD
                              : STYLE_WARNING,
               &part, " ");
    text_printf(&part, "[%s]", string_of(finding, "kind"));
    if (*name && strcmp(name, string_of(finding, "kind")) != 0)
        text_printf(&part, " %s", name);
    write_part(page, STYLE_STRONG, &part, is_open ? "" : " ");
    if (!is_open)
        text_printf(&part, "(%s)", status);
    write_part(page, STYLE_GOOD, &part, "");
}

static void write_message(struct page *page, const char *message) {
    while (*message) {
        size_t length = strcspn(message, "\n");
        text_add(page->out, "  ");
        page_write(page, STYLE_PLAIN, message, length);
        text_add_char(page->out, '\n');
        message += length + (message[length] != '\0');
    }
}

void report_print_finding(struct text *out, const struct datum *finding, bool colour) {
    struct page page = {.out = out, .colour = colour, .file = string_of(finding, "file")};
    struct text place = {0}, body = {0};
    say_place(&place, finding);
    write_part(&page, STYLE_STRONG, &place, ": ");
    write_title(&page, finding);
    text_add_char(out, '\n');
    write_message(&page, string_of(finding, "message"));

    page.out = &body;
    show_section(&page, finding);
    for (const struct block *block = blocks; block < blocks + COUNT_OF(blocks); block++) {
        const struct datum *field = member_of(finding, block->key);
        if (field)
            block->show(&page, field);
        page_block(&page, block->label);
    }
    show_unknown_fields(&page, finding);
    if (body.length)
        text_printf(out, "\n%s", body.bytes);
    text_free(&body);
}

static void say_circumstances(struct text *out, const struct datum *finding) {
    say_who(out, finding);
    if (member_of(finding, "instance")) {
        say_after(out, ", ");
        text_add(out, "instance ");
        say_plainly(out, member_of(finding, "instance"));
    }
    if (member_of(finding, "file")) {
        say_after(out, ", ");
        say_place(out, finding);
    }
    if (number_of(finding, "count") > 1) {
        say_after(out, ", ");
        say_count(out, number_of(finding, "count"), "time");
    }
    if (member_of(finding, "excused_by")) {
        say_after(out, ", ");
        text_printf(out, "excused by %s", string_of(finding, "excused_by"));
    }
}

void report_print_finding_line(struct text *out, const struct datum *finding, bool colour) {
    struct page page = {.out = out, .colour = colour};
    struct text part = {0};
    say_time(&part, member_of(finding, "time"));
    write_part(&page, STYLE_FAINT, &part, "  ");
    write_title(&page, finding);
    say_circumstances(&part, finding);
    text_add(out, part.length ? ", " : ": ");
    write_part(&page, STYLE_PLAIN, &part, ": ");
    say_plainly(&part, member_of(finding, "message"));
    write_part(&page, STYLE_PLAIN, &part, "");
    text_add_char(out, '\n');
}
