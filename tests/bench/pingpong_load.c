/* Reports a simulated, conforming ping-pong through the client library, as fast as the daemon takes
 * it or at a given rate. With a rate it also reports a faulty section now and then, each in an
 * instance of its own.
 *
 * usage: bench_pingpong_load ADDRESS SECTIONS [SECTIONS_A_SECOND] */
#include <ghostlock.h>

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { CAPACITY = 1 << 16, IDLE = -1, FAULTS_A_SECOND = 20, PACING = 256, FLUSH_MS = 120000 };

struct channel {
    int64_t items[CAPACITY];
    size_t head, tail;
};

struct side {
    ghost_node *node;
    ghost_lock *lock;
    ghost_guard *guard;
};

struct system {
    struct side a, b;
    struct channel requests, replies;
    int64_t counter, work;
    uint64_t random;
};

static bool has_message(const struct channel *channel) {
    return channel->head != channel->tail;
}

static void put(struct channel *channel, int64_t message) {
    channel->items[channel->tail++ % CAPACITY] = message;
}

static int64_t take(struct channel *channel) {
    return channel->items[channel->head++ % CAPACITY];
}

static unsigned percent(struct system *system) {
    system->random = system->random * 6364136223846793005U + 1442695040888963407U;
    return (unsigned)(system->random >> 33) % 100;
}

static ghost_lock *begin(struct side *side) {
    ghost_acquire(side->lock);
    ghost_open(side->lock, side->guard);
    return side->lock;
}

/* False if the step was the environment's, which nobody reports. */
static bool step(struct system *system) {
    unsigned roll = percent(system);
    bool busy = has_message(&system->requests) || system->work != IDLE;
    if (roll < 3) {
        struct channel *lossy = percent(system) < 50 ? &system->requests : &system->replies;
        lossy->head += has_message(lossy);
        return false;
    }
    if (roll < 8 || !(busy || has_message(&system->replies))) {
        ghost_before(begin(&system->a), "ctr", ghost_int(system->counter));
        put(&system->requests, system->counter);
        ghost_release(system->a.lock, "ASend");
    } else if (has_message(&system->replies) && (roll < 60 || !busy)) {
        int64_t next = take(&system->replies) + 1;
        system->counter = next > system->counter ? next : system->counter;
        ghost_after(begin(&system->a), "ctr", ghost_int(system->counter));
        ghost_release(system->a.lock, "ARecv");
    } else if (system->work != IDLE) {
        ghost_arg(begin(&system->b), ghost_int(roll));
        put(&system->replies, system->work);
        system->work = IDLE;
        ghost_release(system->b.lock, "BSend");
    } else {
        system->work = take(&system->requests);
        ghost_after(begin(&system->b), "work", ghost_int(system->work));
        ghost_release(system->b.lock, "BRecv");
    }
    return true;
}

static void report_fault(struct side *side, int64_t instance) {
    ghost_instance(side->lock, ghost_int(instance));
    ghost_acquire(side->lock);
    ghost_open_named(side->lock, ghost_str("NodeB"));
    ghost_release(side->lock, "BRecv");
}

static void wait_for_turn(struct timespec start, int64_t sections, int64_t rate) {
    int64_t nanoseconds = start.tv_nsec + sections * 1000000000 / rate;
    struct timespec due = {start.tv_sec + nanoseconds / 1000000000, nanoseconds % 1000000000};
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
}

static struct side side_new(const char *address, const char *name, const char *guard) {
    ghost_node *node = ghost_connect(address, name, "wait=on");
    return (struct side){node, ghost_lock_new(node), ghost_guard_take(node, ghost_str(guard))};
}

int main(int count, char **words) {
    if (count < 3) {
        fputs("usage: bench_pingpong_load ADDRESS SECTIONS [SECTIONS_A_SECOND]\n", stderr);
        return 2;
    }
    int64_t sections = strtoll(words[2], NULL, 10);
    int64_t rate = count > 3 ? strtoll(words[3], NULL, 10) : 0;
    static struct system system = {.work = IDLE, .random = 1};
    system.a = side_new(words[1], "a", "NodeA");
    system.b = side_new(words[1], "b", "NodeB");
    struct timespec start;
    clock_gettime(CLOCK_MONOTONIC, &start);
    /* The first fault comes once the daemon has stopped waiting for more nodes. */
    int64_t next_fault = 2 * rate;
    for (int64_t done = 0; done < sections;) {
        done += step(&system);
        if (rate && done % PACING == 0)
            wait_for_turn(start, done, rate);
        if (rate && done >= next_fault) {
            report_fault(&system.b, done);
            next_fault += rate / FAULTS_A_SECOND + 1;
        }
    }
    bool whole = ghost_flush(system.a.node, FLUSH_MS) && ghost_flush(system.b.node, FLUSH_MS) &&
                 ghost_lost(system.a.node) + ghost_lost(system.b.node) == 0;
    ghost_close(system.a.node);
    ghost_close(system.b.node);
    return whole ? 0 : 1;
}
