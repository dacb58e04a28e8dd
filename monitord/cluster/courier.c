#include "cluster/courier.h"

enum { LARGEST_IDLE_BUFFER = 1 << 20 };

struct load {
    struct text calls, squeezed;
    size_t sent;
    uint64_t last_number;
};

/* Puts the next parcel of each load into `messages`, and returns whether there were any. Every
 * partition gets a first one, since it keeps its clock by them. */
static bool cut_parcels(struct courier *courier, bool first) {
    size_t room = broker_capacity(courier->broker) - LONGEST_PARCEL_HEAD;
    bool any = false;
    for (uint32_t i = 0; i < courier->partitions; i++) {
        struct load *load = &courier->loads[i];
        size_t left = load->squeezed.length - load->sent;
        text_truncate(&courier->messages[i], 0);
        if (!left && !first)
            continue;
        struct parcel parcel = courier->label;
        parcel.number = ++load->last_number;
        parcel.continues = left > room;
        parcel.bytes = text_string(&load->squeezed) + load->sent;
        parcel.length = parcel.continues ? room : left;
        parcel_write(&courier->messages[i], &parcel);
        load->sent += parcel.length;
        any = true;
    }
    return any;
}

static bool deliver(struct courier *courier) {
    for (uint32_t i = 0; i < courier->partitions; i++) {
        struct load *load = &courier->loads[i];
        squeeze(courier->compressor, &load->calls, &load->squeezed);
        load->sent = 0;
        text_truncate(&load->calls, 0);
        if (load->calls.capacity > LARGEST_IDLE_BUFFER)
            text_free(&load->calls);
    }
    for (bool first = true; cut_parcels(courier, first); first = false)
        while (!broker_append(courier->broker, courier->messages, courier->partitions))
            if (!worker_may_retry(&courier->worker))
                return false;
    return true;
}

static void run(void *context) {
    struct courier *courier = context;
    while (!courier->worker.stopping) {
        if (!courier->busy) {
            worker_rest(&courier->worker, SECOND);
            continue;
        }
        worker_unlock(&courier->worker);
        bool delivered = deliver(courier);
        worker_lock(&courier->worker);
        courier->busy = !delivered;
        turns_wake(courier->turns);
    }
}

void courier_start(struct courier *courier, struct broker *broker, struct turns *turns,
                   uint32_t partitions) {
    *courier = (struct courier){.broker = broker,
                                .turns = turns,
                                .partitions = partitions,
                                .loads = must_zalloc(partitions * sizeof *courier->loads),
                                .messages = must_zalloc(partitions * sizeof *courier->messages),
                                .compressor = archive_compressor()};
    if (!courier->compressor)
        abort();
    worker_start(&courier->worker, run, courier);
}

void courier_stop(struct courier *courier) {
    worker_stop(&courier->worker);
    for (uint32_t i = 0; i < courier->partitions; i++) {
        text_free(&courier->loads[i].calls);
        text_free(&courier->loads[i].squeezed);
        text_free(&courier->messages[i]);
    }
    free(courier->loads);
    free(courier->messages);
    ZSTD_freeCCtx(courier->compressor);
}

bool courier_is_busy(struct courier *courier) {
    worker_lock(&courier->worker);
    bool busy = courier->busy;
    worker_unlock(&courier->worker);
    return busy;
}

void courier_send(struct courier *courier, const struct parcel *label, struct text *calls) {
    worker_lock(&courier->worker);
    courier->label = *label;
    for (uint32_t i = 0; i < courier->partitions; i++) {
        struct text emptied = courier->loads[i].calls;
        courier->loads[i].calls = calls[i];
        calls[i] = emptied;
    }
    courier->busy = true;
    worker_rouse(&courier->worker);
    worker_unlock(&courier->worker);
}
