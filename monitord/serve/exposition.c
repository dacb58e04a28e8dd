#include "serve/exposition.h"

#include "base/hash.h"

#include <inttypes.h>

void expose_family(struct exposition *exposition, const char *name, const char *help) {
    exposition->family = name;
    exposition->is_counter = strcmp(strrchr(name, '_'), "_total") == 0;
    text_printf(exposition->out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name,
                exposition->is_counter ? "counter" : "gauge");
    exposition->line_start = exposition->out->length;
}

void expose_label(struct exposition *exposition, const char *name, const char *value) {
    struct text *out = exposition->out;
    text_printf(out, "%s%s%s=\"", exposition->has_labels ? "" : exposition->family,
                exposition->has_labels ? "," : "{", name);
    for (; *value; value++) {
        if (*value == '\\' || *value == '"' || *value == '\n')
            text_add_char(out, '\\');
        text_add_char(out, *value == '\n' ? 'n' : *value);
    }
    text_add_char(out, '"');
    exposition->has_labels = true;
}

/* Series come in the same order each time, so the search begins after the last one found. */
static struct peak *peak_of(struct exposition *exposition, uint64_t series) {
    peak_list *peaks = exposition->peaks;
    for (size_t i = 0; i < peaks->count; i++) {
        struct peak *peak = &peaks->items[exposition->next_peak++ % peaks->count];
        if (peak->series == series)
            return peak;
    }
    vector_push(peaks, (struct peak){series, 0});
    return &vector_last(peaks);
}

/* Ends the series' name, and returns the value to show. */
static int64_t settle(struct exposition *exposition, int64_t value) {
    struct text *out = exposition->out;
    text_add(out, exposition->has_labels ? "}" : exposition->family);
    exposition->has_labels = false;
    if (!exposition->is_counter)
        return value;
    struct peak *peak = peak_of(exposition, hash_string(out->bytes + exposition->line_start));
    return peak->value = value > peak->value ? value : peak->value;
}

void expose_count(struct exposition *exposition, uint64_t count) {
    int64_t shown = settle(exposition, (int64_t)count);
    text_printf(exposition->out, " %" PRId64 "\n", shown);
    exposition->line_start = exposition->out->length;
}

void expose_billionths(struct exposition *exposition, int64_t billionths) {
    nanos shown = settle(exposition, nanos_max(billionths, 0));
    text_printf(exposition->out, " %" PRId64 ".%09" PRId64 "\n", shown / SECOND, shown % SECOND);
    exposition->line_start = exposition->out->length;
}
