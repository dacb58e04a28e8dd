#include "export/selection.h"

#include "event/packing.h"
#include "order/section.h"
#include "trace/event_json.h"
#include "trace/format.h"

nanos finding_last_moment(const struct datum *finding) {
    return nanos_max(nanos_max(datum_integer_or(finding, "time", TIME_NONE),
                               datum_integer_or(finding, "resolved_at", TIME_NONE)),
                     datum_integer_or(datum_get(finding, "resolved"), "time", TIME_NONE));
}

bool frame_is_at(const struct reel *reel, const struct frame *frame, const struct datum *finding) {
    const struct datum *line = datum_get(finding, "line");
    return !line || ((uint64_t)line->integer == frame->line &&
                     is_word(datum_get(finding, "file"), reel->files.items[frame->file]));
}

/* When every chosen section that may stand before the moment has been released. */
static nanos end_of_overlaps(const struct reel *reel, nanos moment, nanos skew) {
    nanos margin = nanos_add(skew, nanos_add(reel->largest_clock_error, reel->largest_clock_error));
    nanos reach = nanos_add(moment, margin), end = reach;
    VECTOR_EACH(frame, &reel->frames)
        if (frame->chosen && frame->start <= reach && frame->end != TIME_NEVER)
            end = nanos_max(end, frame->end);
    return nanos_add(end, margin);
}

static void cut_after_finding(struct selection *selection, const struct evidence *evidence) {
    struct reel *reel = selection->reel;
    const struct datum *finding = &evidence->finding;
    nanos moment = finding_last_moment(finding);
    if (reel->has_times && moment != TIME_NONE)
        selection->end =
            end_of_overlaps(reel, moment, evidence->segments.items[evidence->own].options.skew);
    bool by_line = !reel->has_times && !reel->has_clocks && datum_get(finding, "line") &&
                   is_word(datum_get(finding, "severity"), "violation");
    bool is_past = false, is_first = true;
    VECTOR_EACH(frame, &reel->frames) {
        bool is_here = by_line && frame_is_at(reel, frame, finding);
        nanos time = frame->type == EVENT_RELEASE ? frame->end : frame->start;
        /* The run's first event starts the time of obligations. */
        frame->chosen &= (is_here || !is_past) && time <= selection->end &&
                         (frame->type != EVENT_TICK || is_first);
        is_past |= is_here;
        is_first = false;
    }
}

static int by_number(const void *first, const void *second) {
    int64_t a = *(const int64_t *)first, b = *(const int64_t *)second;
    return (a > b) - (a < b);
}

static void sort_left_out(struct numbering *numbering) {
    int64_t *numbers = numbering->left_out.items;
    if (!numbering->left_out.count)
        return;
    qsort(numbers, numbering->left_out.count, sizeof *numbers, by_number);
    size_t distinct = 1;
    for (size_t i = 1; i < numbering->left_out.count; i++)
        if (numbers[i] != numbers[distinct - 1])
            numbers[distinct++] = numbers[i];
    numbering->left_out.count = distinct;
}

static void note_left_out(struct reel *reel) {
    VECTOR_EACH(numbering, &reel->numberings)
        (*numbering)->left_out.count = 0;
    VECTOR_EACH(frame, &reel->frames)
        if (frame->numbering && !frame->chosen && !frame->refused)
            vector_push(&frame->numbering->left_out, frame->seq);
    VECTOR_EACH(numbering, &reel->numberings)
        sort_left_out(*numbering);
}

struct selection selection_make(struct reel *reel, const struct evidence *evidence,
                                enum breadth breadth) {
    const struct datum *finding = &evidence->finding;
    struct selection selection = {reel, TIME_NEVER, TIME_NONE};
    uint64_t instance = name_key(datum_get(finding, "instance"));
    VECTOR_EACH(frame, &reel->frames)
        frame->chosen =
            breadth == BREADTH_ALL || frame->concerns_all || frame->instance_key == instance;
    if (breadth == BREADTH_UP_TO_FINDING)
        cut_after_finding(&selection, evidence);
    note_left_out(reel);
    /* In silence the daemon's clock ran on, and other instances moved it too. */
    if (datum_get(finding, "overdue") || datum_get(finding, "overdue_at"))
        selection.tick = nanos_add(finding_last_moment(finding), 1);
    return selection;
}

/* What is left out leaves no hole in the numbers, and what was lost still does. */
static int64_t renumber(const struct numbering *numbering, int64_t seq) {
    size_t low = 0, high = numbering->left_out.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (numbering->left_out.items[middle] < seq)
            low = middle + 1;
        else
            high = middle;
    }
    return seq - nanos_max(numbering->floor, 0) - (int64_t)low;
}

static void read_frame(const struct selection *selection, const struct frame *frame,
                       struct unpacker *bytes, struct event *event) {
    const struct text *packed = &selection->reel->packed;
    arena_reset(&bytes->arena);
    bytes->at = packed->bytes + frame->offset;
    bytes->end = packed->bytes + packed->length;
    unpack_event(bytes, event);
    if (frame->numbering)
        event->seq = renumber(frame->numbering, event->seq);
    if (event->type == EVENT_SECTION && event->release > selection->end) {
        event->release = TIME_NONE;
        event->unknown = true;
    }
}

void selection_each_line(const struct selection *selection, line_taker *take, void *context) {
    struct unpacker bytes = {0};
    struct text line = {0};
    struct event event = event_blank();
    nanos latest = TIME_NONE;
    bool goes_on = true;
    VECTOR_EACH(frame, &selection->reel->frames) {
        if (!goes_on || !frame->chosen || frame->refused)
            continue;
        read_frame(selection, frame, &bytes, &event);
        latest = nanos_max(latest, nanos_max(event.time, event.release));
        text_truncate(&line, 0);
        event_to_json(&line, &event);
        goes_on = take(context, &line, frame);
    }
    if (goes_on && selection->tick > latest) {
        struct event tick = event_blank();
        tick.type = EVENT_TICK;
        tick.node = event.node;
        tick.time = selection->tick;
        text_truncate(&line, 0);
        event_to_json(&line, &tick);
        take(context, &line, NULL);
    }
    text_free(&line);
    arena_free(&bytes.arena);
}
