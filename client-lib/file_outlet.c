/* Appends JSON Lines to a file. Each write holds whole lines, so that nodes can share one. */
#include "host.h"
#include "lines.h"
#include "outlet.h"
#include "timebase.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

/* An idle node shows that it lives this often. */
#define IDLE_TICK_PERIOD STAMP_SECOND
enum { PARCELS_PER_TURN = 8 };

struct file_outlet {
    struct outlet outlet;
    int file;
    struct measurement wall_clock;
    struct buffer lines; /* of the journal's oldest parcel, if any */
    stamp last_write;
};

static bool write_oldest_parcel(struct file_outlet *self, struct trouble *trouble) {
    struct spool *spool = &self->outlet.node->spool;
    struct buffer *lines = &self->lines;
    if (!lines->length || lines->failed) {
        uint64_t at = ring_tail(&spool->journal);
        struct parcel *parcel = ring_read(&spool->journal, &at);
        timebase_settle(&spool->header->mapping, &self->wall_clock, parcel);
        buffer_clear(lines);
        lines_write(lines, self->outlet.node->options.name, parcel);
    }
    if (lines->failed)
        return trouble_fail(trouble, "there is no memory");
    while (lines->sent < lines->length) {
        ssize_t size = write(self->file, lines->bytes + lines->sent, lines->length - lines->sent);
        if (size < 0)
            return trouble_fail(trouble, "cannot write: %m");
        lines->sent += (size_t)size;
    }
    buffer_clear(lines);
    return true;
}

static void turn(struct outlet *outlet, bool last) {
    (void)last;
    struct file_outlet *self = (struct file_outlet *)outlet;
    const struct ring *journal = &outlet->node->spool.journal;
    struct trouble trouble;
    outlet->status.next_turn = STAMP_NEVER;
    for (int count = 0; ring_tail(journal) != ring_head(journal); count++) {
        if (count == PARCELS_PER_TURN) {
            outlet->status.next_turn = 0;
            break;
        }
        if (!write_oldest_parcel(self, &trouble)) {
            outlet_note_failure(outlet, &trouble);
            break;
        }
        outlet_acknowledge(outlet);
        outlet_note_success(outlet);
        self->last_write = stamp_now();
    }
    outlet->status.wants_heartbeat =
        !outlet->status.failing && stamp_now() - self->last_write > IDLE_TICK_PERIOD;
}

static void disown(struct outlet *outlet) {
    struct file_outlet *self = (struct file_outlet *)outlet;
    close(self->file);
}

static void free_outlet(struct outlet *outlet) {
    struct file_outlet *self = (struct file_outlet *)outlet;
    close(self->file);
    buffer_free(&self->lines);
    free(self);
}

struct outlet *file_outlet_new(ghost_node *node, struct trouble *trouble) {
    /* Opening a pipe must not wait for a reader. Writes may wait: they are the courier's. */
    int file = host_spare_streams(
        open(node->options.place, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC | O_NONBLOCK, 0666));
    struct file_outlet *self = file < 0 ? NULL : malloc(sizeof *self);
    if (!self) {
        trouble_set(trouble, "cannot open %s: %m", node->options.place);
        if (file >= 0)
            close(file);
        return NULL;
    }
    fcntl(file, F_SETFL, O_APPEND);
    *self = (struct file_outlet){.outlet = {.turn = turn,
                                            .disown = disown,
                                            .free = free_outlet,
                                            .node = node,
                                            .status.awaited.fd = -1},
                                 .file = file,
                                 .wall_clock = measurement_of_wall_clock()};
    return &self->outlet;
}
