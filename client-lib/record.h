/* What threads write into their rings, and what the collector makes of it for the journal. A
 * change to these layouts needs a new SPOOL_VERSION. */
#pragma once

#include "ring.h"
#include "stamp.h"

/* Numbered as on the wire. */
enum record_type {
    RECORD_SECTION,
    RECORD_ACQUIRE,
    RECORD_RELEASE,
    RECORD_TAKE,
    RECORD_GIVE,
    RECORD_DROP,
    RECORD_INIT,
    RECORD_SYNC,
    RECORD_TICK,
    RECORD_GAP,
    RECORD_END,
    /* Only in a thread's ring: */
    RECORD_PREFACE,   /* the fields known before a section's acquire */
    RECORD_ABANDONED, /* a section that will never be released */
};

/* Its fields follow it. */
struct record {
    uint32_t size; /* with the fields */
    uint16_t type;
    uint16_t outcome; /* a ghost_outcome */
    uint64_t number;  /* of the section, counted within its ring; in a gap, how many were lost */
    stamp time;
    stamp release; /* for all but a section, the same as `time` */
    stamp opened;  /* or 0 */
};

/* A field is a word with its tag and size, then values in the wire's encoding. There is no table
 * of names yet, so a WIRE_NAME is spelt out like a string, and marks one that is worth a place.
 *
 * A thread writes a field for each call. In the journal a tag stands once, with one whole value.
 * Tags are the field numbers of an Event on the wire. */
enum field_tag {
    FIELD_INSTANCE = 3,
    FIELD_ACTION = 7,
    FIELD_ARGS,
    FIELD_BEFORE,
    FIELD_AFTER,
    FIELD_UPDATES,
    FIELD_GUARDS,
    FIELD_CLAIMS,
    FIELD_AT,
    FIELD_STATE, /* only in a thread's ring: FIELD_AFTER, whole */
};

enum { FIELD_HEAD_SIZE = 4, FIELD_TAG_BITS = 4, VALUE_MAX_DEPTH = 32 };

struct field {
    enum field_tag tag;
    const uint8_t *bytes, *end;
};

/* Completes the field that begins at `start`. */
static inline void field_seal(uint8_t *start, enum field_tag tag, const uint8_t *end) {
    uint32_t word = (uint32_t)(end - start - FIELD_HEAD_SIZE) << FIELD_TAG_BITS | tag;
    memcpy(start, &word, sizeof word);
}

/* Stands before the record's first field. */
static inline struct field field_start(const struct record *record) {
    return (struct field){.end = (const uint8_t *)(record + 1)};
}

static inline bool field_next(const struct record *record, struct field *field) {
    size_t left = (size_t)((const uint8_t *)record + record->size - field->end);
    uint32_t word;
    if (left < FIELD_HEAD_SIZE)
        return false;
    memcpy(&word, field->end, sizeof word);
    if (word >> FIELD_TAG_BITS > left - FIELD_HEAD_SIZE)
        return false;
    field->tag = word & ((1U << FIELD_TAG_BITS) - 1);
    field->bytes = field->end + FIELD_HEAD_SIZE;
    field->end = field->bytes + (word >> FIELD_TAG_BITS);
    return true;
}

/* How far the collector has got with one thread's ring. */
struct cursor {
    uint64_t position;
    uint64_t announced; /* the section whose acquire has gone out and whose release has not */
    stamp announced_at;
    uint64_t finished; /* the last section that has gone out whole */
    uint64_t lost;     /* as many losses as gaps have told of */
};

/* How far it has got with the node. */
struct progress {
    uint64_t run;
    uint64_t seq;        /* of the next event */
    uint64_t runs_ended; /* in this spool */
    stamp watermark;
};

/* From the node's clock to the daemon's. */
struct conversion {
    stamp offset;
    stamp floor; /* no converted time is earlier */
    stamp error;
    uint64_t settled; /* once set, nothing here changes, so what is sent again is the same */
};

/* An entry of the journal, and one batch on the wire: the events of one thread, which follow it as
 * records, or a watermark. Their times lie between `since` and `cut`. */
struct parcel {
    uint32_t size;
    uint32_t thread; /* its lane; 0 is the node's own, and is reported as no thread */
    uint64_t run, first_seq;
    stamp since, cut;
    uint64_t completes_cut; /* `cut` is now the watermark */
    struct conversion conversion;
    /* What holds once the parcel is in the journal. Should the process die before it has noted
     * these, the next one finds them here. */
    struct cursor cursor;
    struct progress progress;
};

static inline stamp parcel_time(const struct parcel *parcel, stamp time) {
    return stamp_max(time + parcel->conversion.offset, parcel->conversion.floor);
}

/* The end of a run needs no tick, and nothing of the run may follow it. */
static inline bool parcel_has_tick(const struct parcel *parcel) {
    return parcel->completes_cut && parcel->progress.run == parcel->run;
}

/* The record after `record`, or with NULL the first; NULL at the end. */
static inline const struct record *parcel_next(const struct parcel *parcel,
                                               const struct record *record) {
    const uint8_t *next =
        record ? (const uint8_t *)record + ring_aligned(record->size) : (const void *)(parcel + 1);
    return next < (const uint8_t *)parcel + parcel->size ? (const void *)next : NULL;
}
