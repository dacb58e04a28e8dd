/* JSON's keys are strings, so a function on anything else comes with its keys printed as TLA+. */
#include "model/reported.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>

struct scanner {
    const char *at; /* within a string that ends in a NUL */
    unsigned depth;
};

static bool scan_value(struct scanner *scanner, struct datum *out);

static bool accept_token(struct scanner *scanner, const char *token) {
    scanner->at += strspn(scanner->at, " ");
    if (strncmp(scanner->at, token, strlen(token)) != 0)
        return false;
    scanner->at += strlen(token);
    return true;
}

/* Only as an integer prints: "007" and "+7" are words. */
static bool scan_integer(struct scanner *scanner, struct datum *out) {
    const char *digits = scanner->at + (*scanner->at == '-');
    char *end;
    errno = 0;
    *out = datum_int(strtoll(scanner->at, &end, 10));
    bool canonical = isdigit((unsigned char)*digits) && (*digits != '0' || end == scanner->at + 1);
    scanner->at = end;
    return canonical && !errno;
}

static bool scan_word(struct scanner *scanner, struct datum *out) {
    scanner->at += strspn(scanner->at, " ");
    size_t length = 0;
    while (isalnum((unsigned char)scanner->at[length]) || scanner->at[length] == '_')
        length++;
    char *word = memcpy(nursery_alloc(length + 1), scanner->at, length);
    word[length] = '\0';
    scanner->at += length;
    bool truth = strcmp(word, "TRUE") == 0 || strcmp(word, "true") == 0;
    bool boolean = truth || strcmp(word, "FALSE") == 0 || strcmp(word, "false") == 0;
    *out = boolean ? datum_bool(truth) : datum_literal(word);
    return length > 0;
}

static bool scan_quoted(struct scanner *scanner, struct datum *out) {
    const char *end = scanner->at;
    for (; *end && *end != '"'; end++)
        end += *end == '\\' && end[1];
    char *string = nursery_alloc((size_t)(end - scanner->at) + 1);
    size_t length = 0;
    for (; scanner->at < end; scanner->at++) {
        scanner->at += *scanner->at == '\\' && scanner->at[1];
        string[length++] = *scanner->at;
    }
    string[length] = '\0';
    *out = datum_literal(string);
    return accept_token(scanner, "\"");
}

static struct datum *grow(struct datum *collection) {
    size_t used = datum_item_count(collection);
    if ((collection->count & (collection->count - 1)) == 0) {
        struct datum *items = nursery_alloc((2 * used + 2) * sizeof *items);
        if (used)
            memcpy(items, collection->items, used * sizeof *items);
        collection->items = items;
    }
    collection->count++;
    return collection->items + used;
}

static bool scan_items(struct scanner *scanner, enum datum_kind kind, const char *close,
                       struct datum *out) {
    *out = datum_empty(kind);
    if (accept_token(scanner, close))
        return true;
    if (++scanner->depth > DATUM_MAX_DEPTH)
        return false;
    do {
        struct datum *item = grow(out);
        if (kind == DATUM_OBJECT && !(scan_word(scanner, item) && item++->kind == DATUM_STRING &&
                                      accept_token(scanner, "|->")))
            return false;
        if (!scan_value(scanner, item))
            return false;
    } while (accept_token(scanner, ","));
    scanner->depth--;
    return accept_token(scanner, close);
}

static bool scan_value(struct scanner *scanner, struct datum *out) {
    if (accept_token(scanner, "<<"))
        return scan_items(scanner, DATUM_TUPLE, ">>", out);
    if (accept_token(scanner, "{"))
        return scan_items(scanner, DATUM_SET, "}", out);
    if (accept_token(scanner, "["))
        return scan_items(scanner, DATUM_OBJECT, "]", out);
    if (accept_token(scanner, "\""))
        return scan_quoted(scanner, out);
    if (*scanner->at == '-' || isdigit((unsigned char)*scanner->at))
        return scan_integer(scanner, out);
    return scan_word(scanner, out);
}

bool datum_from_printed_key(const struct datum *key, struct datum *printed) {
    struct scanner scanner = {key->string, 0};
    return key->string[0] != ' ' && scan_value(&scanner, printed) &&
           scanner.at == key->string + key->count &&
           (printed->kind != DATUM_STRING || key->string[0] == '"');
}
