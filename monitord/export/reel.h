/* Stored events in memory, with what is needed to choose among them. */
#pragma once

#include "store/evidence.h"

/* The numbers that one run of a node gave to its events. */
struct numbering {
    int64_t floor; /* those up to this came before the reel begins, or SEQ_NONE */
    int64_t last;
    nanos latest;
    VECTOR(int64_t) left_out; /* by the selection, in order */
};

struct frame {
    size_t offset; /* of the packed event */
    enum event_type type;
    uint32_t file; /* an index into `files` */
    uint64_t line; /* 0 unless from a file */
    /* Of the whole section, for either half. An event with no time has the latest before it in its
     * file, or TIME_NONE. `end` is TIME_NEVER where there is no release. */
    nanos start, end;
    nanos file_time; /* the latest in its file so far */
    uint64_t instance_key;
    struct numbering *numbering; /* NULL unless it has a `seq` */
    int64_t seq;
    bool timed;
    bool concerns_all; /* instances */
    bool refused;      /* by the engine, or as a repeat */
    bool chosen;
};

struct reel {
    struct text packed;
    VECTOR(struct frame) frames; /* the files of a `check` are merged by time */
    VECTOR(const char *) files;
    VECTOR(struct numbering *) numberings;
    bool has_times, has_clocks;
    nanos largest_clock_error;
    size_t choices; /* of the state at its beginning */
    struct arena arena;
};

struct reel_source {
    sqlite3 *db;
    const struct evidence *evidence;
    struct model *model; /* needed unless `first` begins the run */
    size_t first;        /* an index into the evidence's segments */
    size_t choice;       /* as for engine_recount */
    nanos until;         /* segments after the finding's are read until this time is passed */
};

/* A reel that begins at a checkpoint can serve only the finding's instance. Free it even if this
 * fails. */
bool reel_load(struct reel *reel, const struct reel_source *source, struct error *error);
void reel_free(struct reel *reel);
