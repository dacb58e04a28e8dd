#include "collector.h"

#include "fields.h"

#include <stdlib.h>

bool collector_init(struct collector *collector, ghost_node *node) {
    /* A parcel that is nearly full may yet take a large record and a few without fields. */
    size_t size = PARCEL_FULL + fields_bound(spool_record_limit(&node->spool) + CACHE_LINE) +
                  8 * sizeof(struct record);
    *collector = (struct collector){.node = node, .spool = &node->spool, .parcel = malloc(size)};
    return collector->parcel;
}

void collector_free(struct collector *collector) {
    free(collector->parcel);
}

static struct parcel *begin_parcel(struct collector *collector, size_t lane) {
    const struct progress *progress = &collector->spool->header->progress;
    *collector->parcel = (struct parcel){.size = sizeof(struct parcel),
                                         .thread = (uint32_t)lane,
                                         .run = progress->run,
                                         .first_seq = progress->seq,
                                         .since = progress->watermark,
                                         .cut = collector->cut,
                                         .cursor = collector->spool->lanes[lane]->cursor,
                                         .progress = *progress};
    return collector->parcel;
}

/* A stamp that was read before the last cut, but published after it, is raised to that cut. The
 * call that read it had not returned by then, so the later time is as true. */
static void add_event(struct parcel *parcel, struct record event, const struct record *fields) {
    struct record *out = (void *)((uint8_t *)parcel + parcel->size);
    uint8_t *end = fields ? fields_gather((uint8_t *)(out + 1), fields) : (uint8_t *)(out + 1);
    event.size = (uint32_t)(end - (uint8_t *)out);
    event.time = stamp_max(event.time, parcel->since);
    event.release = stamp_max(event.release, event.time);
    *out = event;
    parcel->size += (uint32_t)ring_aligned(event.size);
    parcel->progress.seq++;
}

/* The section whose acquire went out is over, and its record was dropped. */
static void write_off_announced(struct parcel *parcel) {
    struct record release = {
        .type = RECORD_RELEASE, .outcome = GHOST_UNKNOWN, .time = parcel->cursor.announced_at};
    add_event(parcel, release, NULL);
    parcel->cursor.finished = parcel->cursor.announced;
    parcel->cursor.announced = 0;
}

static void announce(struct parcel *parcel, uint64_t number, stamp acquired,
                     const struct record *preface) {
    struct cursor *cursor = &parcel->cursor;
    if (cursor->announced && cursor->announced < number)
        write_off_announced(parcel);
    if (number <= cursor->finished || number == cursor->announced || acquired >= parcel->cut)
        return;
    add_event(parcel, (struct record){.type = RECORD_ACQUIRE, .time = acquired},
              preface && preface->number == number ? preface : NULL);
    cursor->announced = number;
    cursor->announced_at = stamp_max(acquired, parcel->since);
}

static void add_section(struct parcel *parcel, const struct record *record) {
    struct record event = *record;
    if (parcel->cursor.announced && parcel->cursor.announced != record->number)
        write_off_announced(parcel);
    if (parcel->cursor.announced) {
        event.type = RECORD_RELEASE;
        event.time = record->release;
    }
    if (event.opened <= (parcel->cursor.announced ? parcel->cursor.announced_at : parcel->since))
        event.opened = 0; /* the acquire, as raised, is no earlier */
    add_event(parcel, event, record);
}

static void add_record(struct parcel *parcel, const struct record *record,
                       const struct record *preface) {
    if (record->type == RECORD_SECTION) {
        add_section(parcel, record);
    } else if (record->type == RECORD_ABANDONED) {
        announce(parcel, record->number, record->time, preface);
    } else {
        if (parcel->cursor.announced)
            write_off_announced(parcel);
        add_event(parcel, *record, record);
        return;
    }
    parcel->cursor.announced = 0;
    parcel->cursor.finished = record->number;
}

/* A gap says that events are missing between the last watermark and the cut. */
static void add_gap_if_due(struct collector *collector, const struct lane *lane) {
    struct parcel *parcel = collector->parcel;
    uint64_t lost = lane->lost;
    bool doubtful =
        lane->lost_until >= parcel->since || (!parcel->thread && collector->node->blind);
    if (lost == parcel->cursor.lost && (!doubtful || collector->lane_begun))
        return;
    struct record gap = {
        .type = RECORD_GAP, .number = lost - parcel->cursor.lost, .time = parcel->cut};
    add_event(parcel, gap, NULL);
    parcel->cursor.lost = lost;
}

struct sighting {
    uint64_t number; /* the last section begun */
    stamp acquired;  /* STAMP_NEVER unless it is open */
};

/* A section that closes during the look is found in the ring or among the losses, which are read
 * afterwards. One that opens during it has begun after the cut. */
static struct sighting look_at(const struct lane *lane) {
    uint64_t state = lane->state;
    stamp acquired = lane->acquired;
    bool open = state % 2 && lane->state == state;
    return (struct sighting){state / 2, open ? acquired : STAMP_NEVER};
}

/* Fills a parcel from the lane in hand. True if the lane has no more before the cut. */
static bool drain_lane(struct collector *collector) {
    const struct lane *lane = collector->spool->lanes[collector->lane];
    struct ring ring = spool_lane_ring(collector->spool, collector->lane);
    struct parcel *parcel = begin_parcel(collector, collector->lane);
    struct sighting last = look_at(lane);
    uint64_t head = ring_head(&ring);
    add_gap_if_due(collector, lane);

    const struct record *preface = NULL; /* it stays in the ring until a record follows it */
    for (uint64_t at = parcel->cursor.position, start = at; at < head; start = at) {
        if (parcel->size >= PARCEL_FULL)
            return false;
        const struct record *record = ring_read(&ring, &at);
        if (record->type == RECORD_PREFACE) {
            preface = record;
            parcel->cursor.position = start;
        } else if (record->release < parcel->cut) {
            add_record(parcel, record, preface);
            parcel->cursor.position = at;
            preface = NULL;
        } else {
            if (record->number)
                announce(parcel, record->number, record->time, preface);
            return true;
        }
    }
    if (parcel->size >= PARCEL_FULL)
        return false;
    if (parcel->cursor.announced == last.number && last.number && last.acquired == STAMP_NEVER)
        write_off_announced(parcel);
    announce(parcel, last.number, last.acquired, preface);
    return true;
}

static void collect_lane(struct collector *collector) {
    const struct parcel *parcel = collector->parcel;
    uint64_t position = collector->spool->lanes[collector->lane]->cursor.position;
    bool drained = drain_lane(collector);
    uint64_t events = parcel->progress.seq - parcel->first_seq;
    collector->parcel_waits = events || parcel->cursor.position != position;
    collector->wants_watermark |= collector->parcel_waits;
    collector->lane += drained;
    collector->lane_begun = !drained;
}

static void end_sweep(struct collector *collector) {
    struct parcel *parcel = begin_parcel(collector, 0);
    parcel->completes_cut = true;
    parcel->progress.watermark = collector->cut;
    if (collector->ends_run) {
        add_event(parcel, (struct record){.type = RECORD_END, .time = collector->cut}, NULL);
        parcel->progress.run++;
        parcel->progress.seq = 1;
        parcel->progress.runs_ended++;
    }
    collector->parcel_waits = collector->wants_watermark;
    collector->lane++;
}

bool collector_has_ended_runs(const struct collector *collector) {
    const struct spool_header *header = collector->spool->header;
    return header->progress.runs_ended == header->runs_stopped;
}

static void begin_sweep(struct collector *collector, bool heartbeat) {
    const struct spool_header *header = collector->spool->header;
    collector->ends_run = !collector_has_ended_runs(collector);
    collector->cut = collector->ends_run
                         ? header->run_ends[header->progress.runs_ended % SPOOL_MAX_ENDS]
                         : stamp_now();
    stamp_barrier();
    collector->lanes = spool_lane_count(collector->spool);
    collector->lane = 0;
    collector->wants_watermark = heartbeat || collector->ends_run;
    collector->sweeping = true;
}

bool collector_sweep(struct collector *collector, bool heartbeat) {
    if (!collector->sweeping)
        begin_sweep(collector, heartbeat);
    for (;;) {
        if (collector->parcel_waits && !spool_commit(collector->spool, collector->parcel))
            return false;
        collector->parcel_waits = false;
        if (collector->lane > collector->lanes)
            break;
        if (collector->lane < collector->lanes)
            collect_lane(collector);
        else
            end_sweep(collector);
    }
    collector->sweeping = false;
    return true;
}
