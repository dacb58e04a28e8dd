#include "spool.h"

#include "host.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

/* Parts of the file begin at multiples of the largest page size in use. */
enum { PART_ALIGNMENT = 64 << 10, LARGEST_RECORD = 1 << 20 };

static const char magic[16] = "ghostlock spool";

static size_t part_size(size_t size) {
    return (size + PART_ALIGNMENT - 1) / PART_ALIGNMENT * PART_ALIGNMENT;
}

static size_t front_size(const struct spool *spool) {
    return part_size(sizeof *spool->header + spool->journal.capacity);
}

static size_t lane_size(const struct spool *spool) {
    return part_size(sizeof(struct lane) + spool->lane_capacity);
}

size_t spool_record_limit(const struct spool *spool) {
    size_t in_lane = spool->lane_capacity / 4, in_journal = spool->journal.capacity / 8;
    size_t limit = in_lane < in_journal ? in_lane : in_journal;
    return limit < LARGEST_RECORD ? limit : LARGEST_RECORD;
}

/* The disk's space is taken now: a page that could not be had later would raise SIGBUS. */
static bool reserve(int file, size_t offset, size_t size) {
    struct rlimit limit; /* passing it would raise SIGXFSZ */
    bool too_large = !getrlimit(RLIMIT_FSIZE, &limit) && offset + size > limit.rlim_cur;
    errno = too_large ? EFBIG : posix_fallocate(file, (off_t)offset, (off_t)size);
    return !errno;
}

static void *map_part(const struct spool *spool, size_t offset, size_t size) {
    bool in_file = spool->file >= 0;
    if (in_file && !reserve(spool->file, offset, size))
        return NULL;
    void *part =
        mmap(NULL, size, PROT_READ | PROT_WRITE, in_file ? MAP_SHARED : MAP_PRIVATE | MAP_ANONYMOUS,
             spool->file, in_file ? (off_t)offset : 0);
    return part == MAP_FAILED ? NULL : part;
}

static bool map_front(struct spool *spool, uint64_t lane_capacity, uint64_t journal_capacity) {
    spool->lane_capacity = lane_capacity;
    spool->journal.capacity = journal_capacity;
    spool->header = map_part(spool, 0, front_size(spool));
    if (!spool->header)
        return false;
    spool->journal.ends = &spool->header->journal;
    spool->journal.bytes = (uint8_t *)(spool->header + 1);
    return true;
}

static bool map_lane(struct spool *spool, size_t index) {
    size_t size = lane_size(spool);
    spool->lanes[index] = map_part(spool, front_size(spool) + index * size, size);
    return spool->lanes[index];
}

static void unmap(struct spool *spool) {
    for (size_t i = 0; i < SPOOL_MAX_LANES && spool->lanes[i]; i++) {
        munmap(spool->lanes[i], lane_size(spool));
        spool->lanes[i] = NULL;
    }
    if (spool->header)
        munmap(spool->header, front_size(spool));
    spool->header = NULL;
}

bool spool_add_lane(struct spool *spool, struct trouble *trouble) {
    size_t count = spool_lane_count(spool);
    if (count == SPOOL_MAX_LANES)
        return trouble_fail(trouble, "a node may have %d locks at once", SPOOL_MAX_LANES - 1);
    if (!map_lane(spool, count))
        return trouble_fail(trouble, "there is no room for a lock's buffer: %m");
    atomic_store(&spool->header->lanes, count + 1);
    return true;
}

static void take_effect(struct spool *spool, const struct parcel *parcel) {
    struct ring ring = spool_lane_ring(spool, parcel->thread);
    spool->header->progress = parcel->progress;
    spool->lanes[parcel->thread]->cursor = parcel->cursor;
    ring_release(&ring, parcel->cursor.position);
}

bool spool_commit(struct spool *spool, const struct parcel *parcel) {
    uint64_t head = ring_head_after(&spool->journal, parcel->size);
    if (!ring_reaches(&spool->journal, head))
        return false;
    memcpy(ring_claim(&spool->journal, head, parcel->size), parcel, parcel->size);
    ring_publish(&spool->journal, head);
    atomic_signal_fence(memory_order_seq_cst);
    take_effect(spool, parcel);
    return true;
}

bool spool_stop_run(struct spool *spool, stamp time) {
    struct spool_header *header = spool->header;
    uint64_t stopped = header->runs_stopped;
    bool room = stopped - header->progress.runs_ended < SPOOL_MAX_ENDS;
    header->run_ends[(stopped - !room) % SPOOL_MAX_ENDS] = time;
    header->runs_stopped = stopped + room;
    header->running = false;
    return room;
}

/* Small enough for a reader that keeps JSON's numbers as doubles, and never 0. */
static uint64_t first_run(void) {
    uint64_t bits = 0;
    if (getrandom(&bits, sizeof bits, GRND_NONBLOCK) != sizeof bits)
        bits = ((uint64_t)stamp_read(CLOCK_REALTIME) ^ (uint64_t)getpid() << 32) << 12;
    return (bits >> 12) + 1;
}

static bool start_afresh(struct spool *spool, const struct options *options) {
    /* The magic comes first, so that a file that was left half made is known as ours. */
    if (spool->file >= 0 && (!reserve(spool->file, 0, sizeof magic) || ftruncate(spool->file, 0) ||
                             pwrite(spool->file, magic, sizeof magic, 0) != sizeof magic))
        return false;
    if (!map_front(spool, options->buffer, options->journal))
        return false;
    struct spool_header *header = spool->header;
    header->lane_capacity = options->buffer;
    header->journal_capacity = options->journal;
    memcpy(header->node, options->name, sizeof header->node);
    clock_identity(header->clock);
    header->progress = (struct progress){.run = first_run(), .seq = 1, .watermark = stamp_now()};
    atomic_signal_fence(memory_order_seq_cst);
    header->version = SPOOL_VERSION;
    return true;
}

static bool is_capacity(uint64_t size, uint64_t least) {
    return size >= least && size <= LARGEST_BUFFER && !(size & (size - 1));
}

/* The entry at *position, if it lies within the ring and before its head. */
static const void *read_checked(const struct ring *ring, uint64_t *position, size_t least) {
    const uint32_t *entry = ring_read(ring, position);
    bool sound = *entry >= least && *position <= ring_head(ring) &&
                 *entry <= (size_t)(ring->bytes + ring->capacity - (const uint8_t *)entry);
    return sound ? entry : NULL;
}

static bool has_sound_ends(const struct ring *ring) {
    uint64_t tail = ring_tail(ring), head = ring_head(ring);
    return tail % 8 == 0 && tail <= head && head - tail <= ring->capacity && head < INT64_MAX;
}

static bool is_sound_parcel(const struct spool *spool, const struct parcel *parcel) {
    const uint8_t *end = (const uint8_t *)parcel + parcel->size;
    for (const struct record *record = NULL; (record = parcel_next(parcel, record));) {
        size_t left = (size_t)(end - (const uint8_t *)record);
        if (left < sizeof *record || record->size < sizeof *record || record->size > left ||
            record->type > RECORD_END)
            return false;
    }
    return parcel->thread < spool_lane_count(spool);
}

static bool recover_journal(struct spool *spool) {
    const struct parcel *parcel = NULL;
    if (!has_sound_ends(&spool->journal))
        return false;
    for (uint64_t at = ring_tail(&spool->journal); at < ring_head(&spool->journal);) {
        parcel = read_checked(&spool->journal, &at, sizeof *parcel);
        if (!parcel || !is_sound_parcel(spool, parcel))
            return false;
    }
    if (parcel)
        take_effect(spool, parcel);
    return spool->header->runs_stopped - spool->header->progress.runs_ended <= SPOOL_MAX_ENDS;
}

static bool is_sound_lane(const struct spool *spool, size_t index) {
    struct ring ring = spool_lane_ring(spool, index);
    if (!has_sound_ends(&ring) || spool->lanes[index]->cursor.position != ring_tail(&ring))
        return false;
    for (uint64_t at = ring_tail(&ring); at < ring_head(&ring);) {
        const struct record *record = read_checked(&ring, &at, sizeof *record);
        if (!record || record->size > spool_record_limit(spool) + CACHE_LINE ||
            record->type > RECORD_ABANDONED)
            return false;
    }
    return true;
}

static bool recover(struct spool *spool, const struct spool_header *old, off_t size) {
    if (!is_capacity(old->lane_capacity, LEAST_BUFFER) || old->lanes > SPOOL_MAX_LANES ||
        !is_capacity(old->journal_capacity, LEAST_JOURNAL))
        return false;
    spool->lane_capacity = old->lane_capacity;
    spool->journal.capacity = old->journal_capacity;
    bool sound = (size_t)size >= front_size(spool) + old->lanes * lane_size(spool) &&
                 map_front(spool, old->lane_capacity, old->journal_capacity);
    for (size_t i = 0; sound && i < old->lanes; i++)
        sound = map_lane(spool, i);
    sound = sound && recover_journal(spool);
    for (size_t i = 0; sound && i < old->lanes; i++)
        sound = is_sound_lane(spool, i);
    if (!sound)
        unmap(spool);
    return sound;
}

/* Whether it was closed with nothing left to send. */
static bool is_spent(const struct spool_header *old) {
    return !old->running && old->runs_stopped == old->progress.runs_ended &&
           old->journal.head == old->journal.tail;
}

static bool resume(struct spool *spool, const struct spool_header *old, off_t size,
                   struct trouble *discarded) {
    char clock[CLOCK_IDENTITY_SIZE];
    clock_identity(clock);
    if (!old->version || is_spent(old))
        return false;
    if (!clock[0] || strncmp(clock, old->clock, sizeof clock) != 0)
        return trouble_fail(discarded, "it is from before the machine started");
    return recover(spool, old, size) || trouble_fail(discarded, "it is damaged");
}

static bool open_file(struct spool *spool, const struct options *options, struct trouble *discarded,
                      struct trouble *trouble) {
    struct stat status;
    struct spool_header old = {0};
    spool->file =
        host_spare_streams(open(options->spool, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0600));
    if (spool->file < 0)
        return trouble_fail(trouble, "%m");
    if (flock(spool->file, LOCK_EX | LOCK_NB))
        return trouble_fail(trouble, "another node has it open");
    if (fstat(spool->file, &status) || !S_ISREG(status.st_mode) ||
        pread(spool->file, &old, sizeof old, 0) < 0 ||
        (status.st_size && memcmp(old.magic, magic, sizeof magic) != 0))
        return trouble_fail(trouble, "it is some other kind of file");
    if (old.version && old.version != SPOOL_VERSION)
        return trouble_fail(trouble, "another version of the library wrote it");
    if (old.version && !is_spent(&old) && strncmp(old.node, options->name, sizeof old.node) != 0)
        return trouble_fail(trouble, "it holds the events of the node %.200s", old.node);
    return resume(spool, &old, status.st_size, discarded) || start_afresh(spool, options) ||
           trouble_fail(trouble, "%m");
}

bool spool_open(struct spool *spool, const struct options *options, bool in_file,
                struct trouble *discarded, struct trouble *trouble) {
    spool->file = -1;
    discarded->message[0] = '\0';
    bool opened = in_file ? open_file(spool, options, discarded, trouble)
                          : start_afresh(spool, options) || trouble_fail(trouble, "%m");
    if (!opened)
        spool_close(spool);
    return opened;
}

static void close_file(struct spool *spool) {
    if (spool->file >= 0)
        close(spool->file);
    spool->file = -1;
}

void spool_close(struct spool *spool) {
    unmap(spool);
    close_file(spool);
}

static void blank(void *part, size_t size) {
    (void)mmap(part, size, PROT_READ | PROT_WRITE, MAP_FIXED | MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
}

void spool_disown(struct spool *spool) {
    for (size_t i = 0; i < SPOOL_MAX_LANES && spool->lanes[i]; i++)
        blank(spool->lanes[i], lane_size(spool));
    blank(spool->header, front_size(spool));
    close_file(spool);
}
