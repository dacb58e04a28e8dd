#include "report/html.h"

#include "page_text.h"
#include "json/json.h"

/* In JSON a < can only stand within a string. Escaped, it cannot end the element. */
static void write_report(struct text *out, const struct datum *report) {
    struct text json = {0};
    json_write(&json, report);
    for (size_t i = 0; i < json.length; i++) {
        if (json.bytes[i] == '<')
            text_add(out, "\\u003c");
        else
            text_add_char(out, json.bytes[i]);
    }
    text_free(&json);
}

void html_write_page(struct text *out, const struct datum *report) {
    text_add(out, (const char *)page_before_report);
    if (report)
        write_report(out, report);
    text_add(out, (const char *)page_after_report);
}
