#include "replay/script.h"

#include "order/section.h"
#include "replay/schedule.h"

#include <inttypes.h>

static void note_role(struct script *script, const struct datum *node) {
    if (table_find(&script->roles_by_key, name_key(node), NULL, NULL))
        return;
    struct role *role = arena_alloc(&script->arena, sizeof *role);
    *role = (struct role){.node = datum_copy(&script->arena, node),
                          .index = script->roles.count,
                          .last_seq = SEQ_NONE};
    table_add(&script->roles_by_key, name_key(node), role);
    vector_push(&script->roles, role);
}

static bool check_timing(struct script *script, const struct event *step, bool first_in_file,
                         struct error *error) {
    enum timing timing = step->step.clock.kind == DATUM_NULL ? TIMING_LINES : TIMING_CLOCKS;
    if (step->time != TIME_NONE)
        timing = TIMING_TIMES;
    if (script->timing != TIMING_UNDECIDED && timing != script->timing)
        return error_fail(error, "sections with times, with only vector clocks, and with neither "
                                 "cannot be put in one order");
    if (script->timing == TIMING_LINES && first_in_file)
        return error_fail(error, "sections with no times are ordered by their lines, so they must "
                                 "all stand in one file");
    script->timing = timing;
    return true;
}

static bool read_events(struct script *script, struct trace_reader *reader,
                        const struct script_setting *setting, struct error *error) {
    bool has_steps = false;
    struct event event;
    enum trace_item item;
    while ((item = trace_next(reader, &event, error)) != TRACE_END && item != TRACE_ERROR) {
        if (item == TRACE_WARNING) {
            error_prefix(error, "%s:%" PRIu64 ": warning: ", event.file, event.line);
            setting->warn(error->message);
            continue;
        }
        bool is_step = event.type <= EVENT_RELEASE;
        if (is_step && !check_timing(script, &event, !has_steps, error)) {
            error_prefix(error, "%s:%" PRIu64 ": ", event.file, event.line);
            return false;
        }
        has_steps |= is_step;
        note_role(script, &event.node);
        sorter_add(&script->sorter, &event);
    }
    return item == TRACE_END;
}

bool script_load(struct script *script, const struct script_setting *setting, struct error *error) {
    *script = (struct script){0};
    for (size_t i = 0; i < setting->path_count; i++) {
        struct trace_reader *reader = trace_open(setting->paths[i], &setting->trace, error);
        if (!reader)
            return false;
        size_t count_before = sorter_count(&script->sorter);
        bool worked = read_events(script, reader, setting, error);
        if (worked && trace_cut_off_line(reader) && script->timing != TIMING_LINES &&
            sorter_count(&script->sorter) > count_before)
            sorter_add_cut_off(&script->sorter, setting->paths[i], trace_cut_off_line(reader));
        trace_close(reader);
        if (!worked)
            return false;
    }
    if (!sorter_count(&script->sorter))
        return error_fail(error, "there is no event to send");
    schedule_script(script, setting->start, setting->skew);
    return true;
}

void script_free(struct script *script) {
    sorter_free(&script->sorter);
    vector_free(&script->roles);
    table_free(&script->roles_by_key);
    arena_free(&script->arena);
}

const struct event *script_event(struct script *script, const struct letter *letter) {
    struct event *event = sorter_event(&script->sorter, letter);
    if (!letter->timed && letter->acquire != TIME_NONE) {
        event->time = letter->acquire;
        if (event->type == EVENT_SECTION && !event->unknown)
            event->release = letter->acquire;
    }
    /* A file may put a tick ahead of a section that was open at the time. */
    if (event->type == EVENT_TICK && letter->watermark != TIME_NONE)
        event->time = nanos_min(event->time, letter->watermark);
    return event;
}
