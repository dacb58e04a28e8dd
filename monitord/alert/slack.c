/* A digest as a chat message: a headline, then the first finding of each group. */
#include "alert/digest.h"
#include "report/phrase.h"
#include "json/utf8.h"

#include <inttypes.h>

enum { MOST_SHOWN = 10, LONGEST_QUOTE = 300 };

static void add_escaped(struct text *out, const char *string, size_t length) {
    for (size_t i = 0; i < length; i++) {
        unsigned char byte = (unsigned char)string[i];
        if (byte == '&' || byte == '<' || byte == '>')
            text_add(out, byte == '&' ? "&amp;" : byte == '<' ? "&lt;" : "&gt;");
        else if (byte == '`' || byte < ' ')
            text_add_char(out, byte == '`' ? '\'' : ' ');
        else
            text_add_char(out, string[i]);
    }
}

/* As code that it cannot close, so text from a node makes no mention, link or formatting. */
static void add_quote(struct text *out, const char *before, const struct datum *value) {
    struct text plain = {0};
    say_plainly(&plain, value);
    size_t length = utf8_fit(text_string(&plain), LONGEST_QUOTE);
    if (length) {
        text_printf(out, "%s`", before);
        add_escaped(out, plain.bytes, length);
        text_add(out, length < plain.length ? "…`" : "`");
    }
    text_free(&plain);
}

static void add_link(struct text *out, const char *link, const char *label) {
    if (link) {
        text_add_char(out, '<');
        add_escaped(out, link, strlen(link));
        text_printf(out, "|%s>", label);
    } else {
        text_add(out, label);
    }
}

static void add_group(struct text *out, const struct digest_group *group,
                      const struct origin *origin, struct arena *arena) {
    const struct datum *first = &group->first;
    bool open = brief_has_status(first, "open");
    text_add(out, "\n• ");
    add_link(out, link_to_finding(origin, first, arena),
             arena_printf(arena, "Finding %" PRId64, number_of(first, "id")));
    text_printf(out, ", %s: %s", string_of(first, open ? "severity" : "status"),
                string_of(first, "kind"));
    add_quote(out, " ", member_of(first, "name"));
    add_quote(out, ", instance ", member_of(first, "instance"));
    add_quote(out, ", node ", member_of(first, "node"));
    add_quote(out, ", excused by ", member_of(first, "excused_by"));
    if (group->count > 1) {
        text_add(out, ", and ");
        add_link(out, link_to_its_like(origin, first, arena),
                 arena_printf(arena, "%" PRId64 " more", group->count - 1));
    }
    if (open)
        add_quote(out, "\n    ", member_of(first, "message"));
}

static bool is_grave(const struct digest_group *group) {
    return brief_has_status(&group->key, "open") &&
           strcmp(string_of(&group->key, "severity"), "violation") == 0;
}

struct datum slack_describe(const struct digest *digest, const struct origin *origin,
                            struct arena *arena) {
    struct text text = {0};
    text_printf(&text, "*%s: ", origin->model);
    digest_say_counts(&text, digest);
    text_add_char(&text, '*');
    for (size_t i = 0; i < pairs_of(&origin->labels); i++)
        add_quote(&text, arena_printf(arena, " %s=", origin->labels.items[2 * i].string),
                  &origin->labels.items[2 * i + 1]);
    size_t shown = 0;
    for (int grave = 1; grave >= 0; grave--)
        VECTOR_EACH(group, &digest->groups)
            if (is_grave(group) == grave && shown++ < MOST_SHOWN)
                add_group(&text, group, origin, arena);
    if (shown > MOST_SHOWN)
        text_printf(&text, "\n• and %zu more of other kinds or names", shown - MOST_SHOWN);
    struct datum body = datum_empty(DATUM_OBJECT);
    datum_put(arena, &body, "text", datum_string(arena, text.bytes));
    datum_put(arena, &body, "unfurl_links", datum_bool(false));
    text_free(&text);
    return body;
}
