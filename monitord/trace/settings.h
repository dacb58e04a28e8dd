/* The first line of a trace may say how it is to be checked:
 * {"type": "options", "skew": 5000000, "keep_going": true} */
#pragma once

#include "base/nanos.h"
#include "event/datum.h"

/* Each is 0 unless it is asked for. */
struct trace_settings {
    nanos skew, horizon;
    int64_t effort, memory;
    bool keep_going;
};

bool is_settings_record(const struct datum *record);
/* The record is a plain document. */
bool trace_settings_read(const struct datum *record, struct trace_settings *settings,
                         struct error *error);
/* Appends the line with its newline, or nothing if nothing is asked for. */
void trace_settings_write(struct text *out, const struct trace_settings *settings);
