/* Reads a trace from a real file, and writes down what comes out: "3 {event}" for an event on line
 * 3, "3 warning: ..." and "error 3: ...", one a line. Text is written with ' for ". */
#pragma once

#include "base/text.h"

struct sample {
    const char *text;
    size_t length; /* if not 0, `text` is so many bytes, to be taken as they are */
    const char *monitor, *format;
};

/* The caller frees it. */
char *transcript_of(struct sample sample);

/* Each line of the transcript must begin with its line of `expected`. */
void assert_transcript(struct sample sample, const char *expected);
