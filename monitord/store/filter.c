#include "store/filter.h"

#include "finding/finding.h"
#include "trace/timestamp.h"

#include <string.h>

const char *filter_word(enum query_field field, size_t n) {
    static const char *const severities[] = {"violation", "warning", NULL};
    switch (field) {
    case FIELD_KIND:
        return n < FINDING_KIND_COUNT ? finding_kind_name(n) : NULL;
    case FIELD_SEVERITY:
        return severities[n];
    case FIELD_STATUS:
        return n <= STATUS_RETRACTED ? finding_status_name(n) : NULL;
    default:
        return n < FIELD_COUNT ? query_field_name(n) : NULL;
    }
}

bool filter_find_word(enum query_field field, const char *word, size_t length, size_t *index,
                      struct error *error) {
    const char *allowed;
    for (*index = 0; (allowed = filter_word(field, *index)); ++*index)
        if (strlen(allowed) == length && memcmp(allowed, word, length) == 0)
            return true;
    error_set(error, "does not take '%.*s', but one of:", (int)length, word);
    for (size_t n = 0; (allowed = filter_word(field, n)); n++)
        error_append(error, " %s", allowed);
    return false;
}

bool filter_read_time(const char *written, nanos *time, struct error *error) {
    if (!written)
        return true;
    if (strchr(written, ':'))
        return timestamp_parse(written, strlen(written), time, error);
    nanos ago;
    if (!duration_parse(written, strlen(written), &ago, error))
        return false;
    *time = sql_now() - ago;
    return true;
}
