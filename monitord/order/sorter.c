#include "order/sorting.h"

#include "base/hash.h"
#include "order/section.h"

void sorter_add(struct sorter *sorter, const struct event *event) {
    if (!sorter->files.count || vector_last(&sorter->files) != event->file)
        vector_push(&sorter->files, event->file);
    uint64_t node_key = name_key(&event->node);
    bool has_release = event->type == EVENT_SECTION && event->release != TIME_NONE;
    vector_push(&sorter->letters,
                (struct letter){.offset = sorter->packed.length,
                                .acquire = event->time,
                                .sent = has_release ? event->release : event->time,
                                .node_key = node_key,
                                .thread_key = hash_pair(node_key, name_key(&event->thread)),
                                .run = event->run,
                                .seq = event->seq,
                                .file = (uint32_t)sorter->files.count - 1,
                                .type = event->type,
                                .timed = event->time != TIME_NONE});
    sorter->numbered |= event->seq != SEQ_NONE;
    pack_unsigned(&sorter->packed, event->line);
    pack_event(&sorter->packed, event);
}

void sorter_add_cut_off(struct sorter *sorter, const char *file, uint64_t line) {
    struct event gap = event_blank();
    gap.type = EVENT_GAP;
    gap.file = file;
    gap.line = line;
    size_t count = sorter->letters.count;
    struct table seen = {0};
    for (size_t i = count; i-- > 0 && sorter->files.items[sorter->letters.items[i].file] == file;) {
        const struct letter *last = &sorter->letters.items[i];
        if (table_find(&seen, last->node_key, NULL, NULL))
            continue;
        table_add(&seen, last->node_key, sorter);
        if (last->type == EVENT_END)
            continue;
        struct arena arena = {0};
        gap.node = datum_copy(&arena, &sorter_event(sorter, last)->node);
        sorter_add(sorter, &gap);
        arena_free(&arena);
    }
    if (!seen.count)
        sorter_add(sorter, &gap);
    table_free(&seen);
    for (size_t i = count; i < sorter->letters.count; i++)
        sorter->letters.items[i].presumed = true;
}

void sorter_sort(struct sorter *sorter, enum timing timing) {
    if (timing == TIMING_CLOCKS) {
        sort_by_clocks(sorter);
    } else if (timing == TIMING_LINES) {
        VECTOR_EACH(letter, &sorter->letters)
            place_letter(letter, sorter->last_position += 2);
    } else {
        sort_by_times(sorter);
    }
    find_watermarks(sorter);
}

struct event *sorter_event(struct sorter *sorter, const struct letter *letter) {
    struct unpacker *unpacker = &sorter->unpacker;
    arena_reset(&unpacker->arena);
    unpacker->at = sorter->packed.bytes + letter->offset;
    unpacker->end = sorter->packed.bytes + sorter->packed.length;
    uint64_t line = unpack_unsigned(unpacker);
    unpack_event(unpacker, &sorter->event);
    sorter->event.file = sorter->files.items[letter->file];
    sorter->event.line = line;
    return &sorter->event;
}

static void empty(struct sorter *sorter) {
    text_free(&sorter->packed);
    vector_free(&sorter->letters);
    vector_free(&sorter->files);
    sorter->taken = 0;
}

const struct letter *sorter_take(struct sorter *sorter) {
    if (sorter_count(sorter))
        return &sorter->letters.items[sorter->taken++];
    empty(sorter);
    return NULL;
}

void sorter_archive(struct archive *archive, struct sorter *sorter) {
    const char *bytes = sorter->packed.bytes;
    size_t length = sorter->packed.length;
    archive_bytes(archive, &bytes, &length);
    if (archive->reading) {
        struct unpacker saved = {.at = bytes, .end = bytes + length};
        for (; saved.at < saved.end && !saved.damaged; arena_reset(&saved.arena)) {
            unpack_unsigned(&saved);
            unpack_event(&saved, &sorter->event);
            sorter_add(sorter, &sorter->event);
        }
        arena_free(&saved.arena);
    }
    archive_field(archive, sorter->last_position);
    clock_history_archive(archive, &sorter->clock_history);
}

void sorter_free(struct sorter *sorter) {
    empty(sorter);
    clock_history_free(&sorter->clock_history);
    arena_free(&sorter->unpacker.arena);
}
