/* Cuts a file into records and parses each into a plain document (see json_parse_plain). */
#pragma once

#include "event/datum.h"
#include "trace/scanner.h"

enum framing {
    FRAME_LINES,        /* a JSON value on each line */
    FRAME_VALUES,       /* JSON or EDN values one after another, laid out anyhow */
    FRAME_LIST,         /* the same, inside a list whose opening has been consumed */
    FRAME_LOG,          /* lines, some of which have a JSON object after a text prefix */
    FRAME_JEPSEN_LINES, /* lines, some of which end in: process :type :f value */
    FRAME_ENDED,
};

struct records {
    struct scanner scanner;
    enum framing framing;
    size_t depth;        /* of the objects around the list */
    bool in_list;        /* an item of the list has been read, so a comma is due */
    uint64_t line;       /* on which the last record or fault began */
    bool cut_off;        /* a warning has said so */
    struct datum prefix; /* of a log's last record: an array of its words */
};

enum record_result {
    RECORD_READ,
    RECORD_SKIPPED, /* the error is a warning */
    RECORD_BROKEN,  /* a line of a log: the record is its text, and the error says what is wrong */
    RECORD_END,
    RECORD_FAILED,
};

enum record_result records_next(struct records *records, struct arena *arena, struct datum *record,
                                struct error *error);
