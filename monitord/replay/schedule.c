#include "replay/schedule.h"

/* The sorter puts untimed events that open a file at the dawn of time, from which every horizon
 * would have passed. */
static void sort_timed_lines(struct script *script, nanos skew) {
    sorter_sort(&script->sorter, TIMING_TIMES);
    nanos first = TIME_NEVER;
    VECTOR_EACH(letter, &script->sorter.letters)
        first = letter->timed ? nanos_min(first, letter->acquire) : first;
    VECTOR_EACH(letter, &script->sorter.letters)
        letter->acquire = nanos_max(letter->acquire, nanos_add(first, -skew - 1));
}

/* A repeat is left out: with a stamp of its own it would pass for the start of a new run. */
static void stamp_lines(struct script *script, nanos start, nanos skew) {
    size_t kept = 0;
    VECTOR_EACH(letter, &script->sorter.letters) {
        struct role *role = script_role(script, letter);
        bool numbered = letter->seq != SEQ_NONE;
        if (numbered && !letter->run && letter->seq <= role->last_seq && !role->has_ended)
            continue;
        role->last_seq = numbered ? letter->seq : role->last_seq;
        role->has_ended = letter->type == EVENT_END;
        letter->timed = false;
        letter->acquire = start = nanos_add(start, skew + 1);
        script->sorter.letters.items[kept++] = *letter;
    }
    script->sorter.letters.count = kept;
}

/* The daemon awaits nothing from a node that has ended. So an end that is not the node's last
 * event is put off until just before the next, and holds the watermark back until then. */
static void put_off_ends(struct script *script) {
    struct letter *letters = script->sorter.letters.items;
    size_t count = script->sorter.letters.count;
    struct {
        size_t last;
        struct letter end; /* held if its type says so */
    } *nodes = must_zalloc(script->roles.count * sizeof *nodes);
    for (size_t i = 0; i < count; i++)
        nodes[script_role(script, &letters[i])->index].last = i;
    for (size_t i = 0, kept = 0; i < count; i++) {
        struct letter letter = letters[i];
        size_t node = script_role(script, &letter)->index;
        if (nodes[node].end.type == EVENT_END)
            letters[kept++] = nodes[node].end;
        nodes[node].end.type = EVENT_TICK;
        if (letter.type == EVENT_END && i < nodes[node].last)
            nodes[node].end = letter;
        else
            letters[kept++] = letter;
    }
    free(nodes);
}

static void find_losses(struct script *script) {
    VECTOR_EACH(role, &script->roles) {
        (*role)->last_seq = 0;
        (*role)->must_not_tick = script->timing != TIMING_TIMES && script->timing != TIMING_LINES;
    }
    VECTOR_EACH(letter, &script->sorter.letters) {
        struct role *role = script_role(script, letter);
        role->must_not_tick |= letter->type == EVENT_GAP && script->timing != TIMING_LINES;
        role->must_not_tick |= letter->seq - 1 > role->last_seq;
        role->last_seq = letter->seq == SEQ_NONE ? role->last_seq : letter->seq;
    }
}

/* The sorter's own watermarks reach back over losses. Ours need not, as those nodes do not tick. */
static void find_ticks(struct script *script) {
    nanos earliest = TIME_NEVER;
    for (size_t i = script->sorter.letters.count; i-- > 0;) {
        struct letter *letter = &script->sorter.letters.items[i];
        letter->watermark = earliest = nanos_min(earliest, letter->acquire);
    }
}

void schedule_script(struct script *script, nanos start, nanos skew) {
    if (script->timing == TIMING_TIMES)
        sort_timed_lines(script, skew);
    if (script->timing == TIMING_LINES)
        stamp_lines(script, start, skew);
    put_off_ends(script);
    find_losses(script);
    find_ticks(script);
}
