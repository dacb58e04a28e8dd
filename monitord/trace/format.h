/* A format turns the records of one file into events. */
#pragma once

#include "base/table.h"
#include "base/vector.h"
#include "event/event.h"
#include "trace/mapping.h"
#include "trace/settings.h"

/* An event, or a warning about the event's line. */
struct yield {
    struct event event;
    const char *warning;
};

/* What a format works with. */
struct conversion {
    struct arena arena;      /* emptied before each record */
    uint64_t line;           /* of the record */
    struct datum prefix;     /* the words before it, in a log */
    struct datum constants;  /* ITF's `params`, if they came before the states */
    struct mapping *mapping; /* the .mon's LOG statements, which may be none */
    void *state;             /* the format's own; it begins zeroed */
    uint64_t records;        /* read so far, this one included */
    struct trace_settings settings;
    VECTOR(struct yield) yields;
    struct table warnings; /* those given, by their hash */
};

struct format {
    const char *name;
    size_t state_size;
    /* The record is a plain document. Errors name no place. */
    bool (*read)(struct conversion *conversion, struct datum *record, struct error *error);
    /* Optional: after the last record. */
    void (*finish)(struct conversion *conversion);
    /* Optional: frees what the state points to. */
    void (*release)(void *state);
};

extern const struct format events_format, updates_format, itf_format, tlc_format, jepsen_format,
    log_format;

/* Whether a file's first record shows it to be of that format. */
bool is_update_record(const struct datum *record);
bool is_jepsen_record(const struct datum *record);

/* Yields the event that a document in our own format stands for. */
bool yield_document(struct conversion *conversion, struct datum *document, struct error *error);
/* Yields a warning, unless the file has had that one, or very many. The words last as the arena. */
void yield_warning(struct conversion *conversion, const char *words);
/* Warns of each field that the mapping asked for and no record had. */
void yield_unused_paths(struct conversion *conversion);

/* Whether the datum, which may be NULL, is this string. */
bool is_word(const struct datum *datum, const char *word);
