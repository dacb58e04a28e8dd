#include "order/pairing.h"

#include "order/prepare.h"

static void break_protocol(struct order *order, const struct section *culprit,
                           const struct section *other, const char *name, const char *deed) {
    struct finding *violation = section_finding(culprit, FINDING_PROTOCOL, name);
    finding_say(violation, "%s %s", section_author(culprit, &violation->arena), deed);
    if (other)
        blame_other(violation, other);
    order->violations.raise(order->violations.context, violation, culprit->acquire);
}

static void acquired_twice(struct order *order, const struct section *a, const struct section *b) {
    bool a_first = a->acquire <= b->acquire;
    break_protocol(order, a_first ? b : a, a_first ? a : b, "acquire",
                   "acquired its ghost lock while it already had a section open; sections that "
                   "overlap need a different `node` or `thread`");
}

/* Whether the node has lost events since the thread's last. Asking counts as an event. */
static bool may_have_lost(const struct node *node, struct thread *thread) {
    bool lost = thread->gaps_seen != node->gap_count;
    thread->gaps_seen = node->gap_count;
    return lost;
}

static void schedule(struct order *order, struct section *section) {
    if (is_ignored(order, &section->fields) || order_is_foreign(order, section))
        return;
    section->opened = nanos_min(nanos_max(section->opened, section->acquire), section->release);
    order->sections++;
    order_schedule(order, ERRAND_SECTION, section->acquire, section);
}

/* Returns the thread's reference to its open acquire. */
static struct section *close_thread(struct order *order, struct thread *thread) {
    struct section *acquire = thread->open;
    thread->open = NULL;
    for (size_t i = order->open.count; i-- > 0;) {
        if (order->open.items[i].acquire == acquire) {
            vector_remove(&order->open, i);
            break;
        }
    }
    return acquire;
}

static void abandon(struct order *order, struct thread *thread, nanos went_on_at) {
    struct section *acquire = close_thread(order, thread);
    acquire->type = EVENT_SECTION;
    acquire->announced = true;
    acquire->release = went_on_at;
    schedule(order, acquire);
    section_release(acquire);
}

static void give_up_on_release(struct order *order, struct thread *thread, nanos time) {
    time = nanos_max(time, thread->open->acquire);
    held_close(&order->held, thread->open, time);
    abandon(order, thread, time);
}

void abandon_open_sections(struct order *order, struct node *node) {
    for (size_t i = 0; i < order->open.count;) {
        const struct section *acquire = order->open.items[i].acquire;
        if (acquire->node != node) {
            i++;
            continue;
        }
        struct thread *thread = node_thread(node, acquire->thread_key);
        section_release(thread->abandoned);
        thread->abandoned = section_retain(thread->open);
        abandon(order, thread, TIME_NEVER);
    }
}

static void complete(struct order *order, struct thread *thread, struct section *section) {
    if (!section->unknown) {
        section_release(thread->last);
        thread->last = section_retain(section);
    }
    schedule(order, section);
}

/* Threads that nobody named may be many, so only sections of one instance are held to this. */
static bool overlap_on_thread(const struct section *a, const struct section *b) {
    return a->timed && a->instance_key == b->instance_key && !a->unknown && !b->unknown &&
           a->run == b->run && a->acquire < b->release && b->acquire < a->release;
}

void pair_whole(struct order *order, struct section *section) {
    struct thread *thread = node_thread(section->node, section->thread_key);
    bool excused = may_have_lost(section->node, thread);
    if (thread->open && section->acquire > thread->open->acquire) {
        if (excused)
            give_up_on_release(order, thread, section->acquire);
        else
            acquired_twice(order, thread->open, section);
    } else if (thread->last && overlap_on_thread(thread->last, section)) {
        acquired_twice(order, thread->last, section);
    }
    if (section->release == TIME_NEVER)
        held_open(&order->held, section);
    else
        held_close(&order->held, section, section->release);
    complete(order, thread, section);
}

bool pair_acquire(struct order *order, struct section *acquire, struct error *error) {
    acquire->unknown = true; /* until its release says otherwise */
    if (!prepare_step(order, acquire, error))
        return false;
    struct thread *thread = node_thread(acquire->node, acquire->thread_key);
    bool excused = may_have_lost(acquire->node, thread);
    if (thread->open) {
        if (!excused)
            acquired_twice(order, thread->open, acquire);
        give_up_on_release(order, thread, acquire->acquire);
    }
    section_release(thread->abandoned);
    thread->abandoned = NULL;
    thread->open = section_retain(acquire);
    vector_push(&order->open, (struct open_section){acquire, order->now});
    held_open(&order->held, acquire);
    if (acquire->release == TIME_NEVER)
        abandon(order, thread, TIME_NEVER);
    return true;
}

/* The section that a release with no acquire stands for: as wide as its thread's record allows. */
static struct section *guess_acquire(struct order *order, const struct thread *thread,
                                     const struct section *release, bool excused) {
    struct section *whole = section_join(release, release, false);
    whole->announced = false;
    if (!excused) {
        break_protocol(order, release, NULL, "release",
                       "released its ghost lock without having acquired it");
        return whole;
    }
    nanos earliest = thread->last ? thread->last->release : release->node->last_gap_from;
    whole->acquire = nanos_min(nanos_max(earliest, order->first_time), release->release);
    whole->acquire = release->timed ? whole->acquire : release->release;
    return whole;
}

/* The node has connected again, and goes on where it was. */
static struct section *resume(struct order *order, struct thread *thread,
                              const struct section *release) {
    struct section *acquire = thread->abandoned;
    struct section *whole = section_join(acquire, release, true);
    whole->announced = false;
    whole->withdraws = acquire->serial;
    acquire->withdrawn = true;
    order->sections -= !is_ignored(order, &acquire->fields) && !order_is_foreign(order, acquire);
    held_close(&order->held, acquire, release->release);
    section_release(acquire);
    thread->abandoned = NULL;
    return whole;
}

static struct section *make_whole(struct order *order, struct thread *thread,
                                  const struct section *release, bool excused) {
    /* After a loss the open acquire may be that of an earlier section. */
    if (thread->open)
        return section_join(thread->open, release, !excused);
    if (thread->abandoned && thread->abandoned->acquire <= release->release && !excused)
        return resume(order, thread, release);
    return guess_acquire(order, thread, release, excused);
}

bool pair_release(struct order *order, struct section *release, struct error *error) {
    struct thread *thread = node_thread(release->node, release->thread_key);
    if (release->aside && !thread->open && !thread->abandoned)
        return true;
    bool excused = may_have_lost(release->node, thread);
    if (thread->open && release->release < thread->open->acquire)
        return error_fail(error, "this release is earlier than its acquire");
    struct section *whole = make_whole(order, thread, release, excused);
    if (excused && whole->opened == TIME_NONE)
        whole->opened = whole->release;
    bool fine = prepare_step(order, whole, error);
    if (thread->open) {
        held_close(&order->held, thread->open, release->release);
        section_release(close_thread(order, thread));
    }
    if (fine)
        complete(order, thread, whole);
    section_release(whole);
    return fine;
}
