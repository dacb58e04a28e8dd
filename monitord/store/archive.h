/* The journal in the database: compressed batches, in segments that each begin with a checkpoint or
 * with their run. */
#pragma once

#include "store/journal.h"
#include "store/run.h"

#include <zstd.h>

struct retention {
    nanos age;
    size_t size; /* of the compressed batches */
};

bool archive_begin_segment(sqlite3 *db, const struct run *run, uint64_t after_finding,
                           int64_t *segment, struct error *error);

/* NULL if there is no memory for one. Free it with ZSTD_freeCCtx. */
ZSTD_CCtx *archive_compressor(void);
/* Both replace `out`. Nothing is squeezed to nothing. `most` keeps a damaged header from taking all
 * memory. */
void squeeze(ZSTD_CCtx *compressor, const struct text *plain, struct text *out);
bool unsqueeze(ZSTD_DCtx *decompressor, const void *squeezed, size_t length, size_t most,
               struct text *out);

bool archive_append(sqlite3 *db, ZSTD_CCtx *compressor, int64_t segment, const struct text *calls,
                    struct error *error);

bool archive_replay(sqlite3 *db, int64_t segment, call_taker *take, void *context,
                    struct error *error);

bool archive_delete(sqlite3 *db, int64_t segment, struct error *error);
/* Deletes the segments that are too old, and the oldest while the whole is too large. It spares
 * the daemon's newest, and any in which a finding was raised that is still open and not
 * acknowledged. */
bool archive_prune(sqlite3 *db, const struct retention *retention, struct error *error);
