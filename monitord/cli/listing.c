#include "cli/listing.h"

#include "cli/console.h"
#include "report/report.h"
#include "trace/timestamp.h"
#include "json/json.h"
#include "json/utf8.h"

#include <errno.h>

static const char *const finding_columns[] = {
    "id",    "run",  "stored_at", "time", "severity", "kind",       "name",    "status",
    "count", "node", "instance",  "file", "line",     "excused_by", "message", "acknowledged"};

static bool holds_time(const char *key) {
    size_t length = strlen(key);
    return strcmp(key, "at") == 0 || (length > 3 && strcmp(key + length - 3, "_at") == 0);
}

void listing_print_cell(struct text *out, const char *key, const struct datum *value) {
    if (!value || value->kind == DATUM_NULL)
        return;
    if (value->kind == DATUM_STRING)
        report_escape(out, value->string, value->count, false);
    else if (value->kind == DATUM_INT && holds_time(key))
        timestamp_print(out, value->integer - value->integer % MILLISECOND);
    else
        json_write(out, value);
}

/* A spreadsheet runs text that begins with one of these, even in quotes, unless ' comes first. */
static void add_csv_cell(struct text *out, const char *key, const struct datum *value) {
    struct text cell = {0};
    listing_print_cell(&cell, key, value);
    const char *at = text_string(&cell);
    char first = at[strspn(at, " ")];
    bool is_formula = first && strchr("=+-@", first) && value->kind != DATUM_INT;
    bool quoted = is_formula || strpbrk(at, "\",;");
    text_add(out, is_formula ? "\"'" : quoted ? "\"" : "");
    for (; *at; at++)
        text_append(out, *at == '"' ? "\"\"" : at, *at == '"' ? 2 : 1);
    text_add(out, quoted ? "\"" : "");
    text_free(&cell);
}

/* With no object, the row is the header. */
static void add_csv_row(struct text *out, const struct datum *object, const char *const *keys,
                        size_t count) {
    for (size_t i = 0; i < count; i++) {
        struct datum heading = datum_literal(keys[i]);
        add_csv_cell(out, keys[i], object ? datum_get(object, keys[i]) : &heading);
        text_add_char(out, i + 1 < count ? ',' : '\n');
    }
}

void listing_begin(struct listing *listing, enum listing_form form) {
    *listing = (struct listing){.form = form, .colour = console_has_colour(stdout)};
    if (form == LISTING_JSON)
        text_add(&listing->out, "{\"findings\":[");
    if (form == LISTING_CSV)
        add_csv_row(&listing->out, NULL, finding_columns, COUNT_OF(finding_columns));
    console_write(stdout, &listing->out);
}

static bool add_parsed(struct listing *listing, const char *json, struct error *error) {
    struct datum finding;
    arena_reset(&listing->arena);
    if (!json_parse(json, strlen(json), &listing->arena, &finding, error))
        return false;
    if (listing->form == LISTING_CSV) {
        add_csv_row(&listing->out, &finding, finding_columns, COUNT_OF(finding_columns));
        return true;
    }
    report_print_finding_line(&listing->out, &finding, listing->colour);
    const struct datum *acknowledged = datum_get(&finding, "acknowledged");
    if (acknowledged) {
        text_add(&listing->out,
                 datum_get(acknowledged, "note") ? "    acknowledged: " : "    acknowledged");
        listing_print_cell(&listing->out, "note", datum_get(acknowledged, "note"));
        text_add_char(&listing->out, '\n');
    }
    return true;
}

bool listing_add(void *context, const char *json, struct error *error) {
    struct listing *listing = context;
    if (listing->form == LISTING_JSON)
        text_printf(&listing->out, "%s%s", listing->count ? "," : "", json);
    else if (listing->form == LISTING_JSON_LINES)
        text_printf(&listing->out, "%s\n", json);
    else if (!add_parsed(listing, json, error))
        return false;
    listing->count++;
    fwrite(listing->out.bytes, 1, listing->out.length, stdout);
    text_truncate(&listing->out, 0);
    return true;
}

void listing_end(struct listing *listing, bool is_whole) {
    if (is_whole && listing->form == LISTING_JSON)
        text_add(&listing->out, "]}\n");
    if (is_whole && listing->form == LISTING_TABLE && !listing->count)
        text_add(&listing->out, "no findings\n");
    console_write(stdout, &listing->out);
    arena_free(&listing->arena);
}

static void add_table(struct text *out, const struct datum *rows, const char *const *keys,
                      size_t columns) {
    size_t cell_count = (rows->count + 1) * columns;
    struct text *cells = must_zalloc(cell_count * sizeof *cells);
    size_t *widths = must_zalloc(columns * sizeof *widths);
    for (size_t i = 0; i < cell_count; i++) {
        const char *key = keys[i % columns];
        if (i < columns)
            text_add(&cells[i], key);
        else
            listing_print_cell(&cells[i], key, datum_get(&rows->items[i / columns - 1], key));
        if (utf8_length(&cells[i]) > widths[i % columns])
            widths[i % columns] = utf8_length(&cells[i]);
    }
    for (size_t i = 0; i < cell_count; i++) {
        bool is_last = (i + 1) % columns == 0;
        int padding = is_last ? 0 : (int)(widths[i % columns] - utf8_length(&cells[i])) + 2;
        text_printf(out, "%s%*s%s", text_string(&cells[i]), padding, "", is_last ? "\n" : "");
        text_free(&cells[i]);
    }
    free(widths);
    free(cells);
}

void listing_print_groups(const struct datum *groups, const char *const *keys, size_t key_count,
                          enum listing_form form) {
    struct text out = {0};
    if (form == LISTING_TABLE) {
        add_table(&out, groups, keys, key_count);
    } else if (form == LISTING_CSV) {
        for (size_t i = 0; i <= groups->count; i++)
            add_csv_row(&out, i ? &groups->items[i - 1] : NULL, keys, key_count);
    } else {
        text_add(&out, "{\"groups\":");
        json_write(&out, groups);
        text_add(&out, "}\n");
    }
    console_write(stdout, &out);
}

bool listing_parse_id(const char *written, uint64_t *id, struct error *error) {
    const char *digits = written + (written[0] == '#');
    errno = 0;
    *id = (uint64_t)strtoll(digits, NULL, 10);
    if (*id && !errno && !digits[strspn(digits, "0123456789")])
        return true;
    return error_fail(error, "'%s' is not the id of a finding, which is a number from 1 up",
                      written);
}
