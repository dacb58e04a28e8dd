/* One partition's engine, fed from the log. It does no I/O and reads no clock, so whichever daemon
 * takes up a checkpoint and the parcels after it finds the same faults, and gives them the same
 * keys. */
#pragma once

#include "cluster/senders.h"
#include "store/archive.h"

struct partition_setting {
    struct model *model;
    struct engine_options engine; /* which says what partition this is */
    nanos relay_patience;
};

struct partition {
    struct partition_setting setting;
    struct monitor monitor;
    struct senders senders;
    uint64_t position; /* in the log, of the last parcel taken */
    size_t input;      /* bytes of calls; the reader clears it */
    uint32_t turns;    /* of work since that parcel */
    bool busy;

    finding_listener *publish;  /* the monitor's own listener */
    struct table by_id, by_key; /* the keys of the findings that are open */
    /* New or changed, each once and retained. The reader takes them with partition_clear_news. */
    VECTOR(struct finding *) news;
    struct table noted;

    ZSTD_DCtx *decompressor;
    struct text calls;
};

/* The partition must not move. Free it even if this or the next fails. */
bool partition_init(struct partition *partition, const struct partition_setting *setting,
                    struct error *error);
/* Only on a new partition. It takes what partition_save gave, squeezed. */
bool partition_restore(struct partition *partition, const struct text *squeezed,
                       struct error *error);
void partition_free(struct partition *partition);
/* False as monitor_save. */
bool partition_save(struct partition *partition, struct text *out);

/* Back-pressure. What it does not want yet stays in the log. */
bool partition_wants_more(const struct partition *partition);
void partition_take(struct partition *partition, uint64_t position, nanos stored_at,
                    const struct text *message);
/* Some of the log before the next parcel is gone. */
void partition_lose(struct partition *partition, const char *cause);
/* One turn. Returns whether more can be done at once. */
bool partition_work(struct partition *partition);

/* The key of the open finding that it follows, or 0. */
uint64_t partition_followed(const struct partition *partition, const struct finding *finding);
/* Notes a finding of this partition as changed. */
void partition_note(struct partition *partition, struct finding *finding);
void partition_clear_news(struct partition *partition);
