/* The one thread that writes a run. It has one commit in hand at a time, and tries it until it
 * succeeds, so a full disk or a locked database loses nothing. Meanwhile the engine's thread notes
 * which findings changed: a storm of changes to one finding is one row in the next commit. */
#pragma once

#include "store/archive.h"
#include "store/run.h"

struct writer_setting {
    sqlite3 *db; /* the writer's alone until writer_stop */
    struct run run;
    struct retention retention;
    /* Optional. Called on the writer's thread after each attempt. */
    void (*notify)(void *context);
    void *context;
};

struct writer;

struct writer *writer_start(const struct writer_setting *setting, struct error *error);
/* Gives up what is not yet committed, and appends each such finding to `unstored`, as a line of
 * JSON. */
void writer_stop(struct writer *writer, struct text *unstored);

/* The finding is new or has changed. It is retained until the next commit. */
void writer_note(struct writer *writer, struct finding *finding);
bool writer_has_notes(const struct writer *writer);

/* What goes into one transaction beside the noted findings. Each part is optional. */
struct commit {
    struct text calls;
    struct text checkpoint; /* calls that rebuild the state after `calls`: it begins a segment */
    struct text summary;    /* JSON */
    struct text outboxes;   /* as outbox_write takes them */
    uint64_t last_finding;  /* the greatest id so far; needed by `checkpoint` and `draining` */
    nanos time;             /* the daemon's */
    bool draining;          /* findings after this commit come of stopping, and not of any call */
};

/* Takes the commit's texts. The writer must be idle. */
void writer_commit(struct writer *writer, struct commit *commit);

enum writer_state {
    WRITER_IDLE, /* all that it was given is on the disk */
    WRITER_BUSY,
    WRITER_FAILING, /* and still trying; the error says why */
};

/* Waits for at most `patience` for it to be idle. */
enum writer_state writer_await(struct writer *writer, nanos patience, struct error *error);
