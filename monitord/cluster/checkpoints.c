#include "cluster/checkpoints.h"

#include "cluster/envelope.h"

#include <inttypes.h>
#include <stdio.h>

static void print_key(char key[KEY_SIZE], uint32_t partition, const struct checkpoint_name *name) {
    snprintf(key, KEY_SIZE, "%" PRIu32 ".%" PRId64, partition, name->id);
}

bool checkpoint_write(struct broker *broker, uint32_t partition, const struct text *bytes,
                      struct checkpoint_name *name) {
    *name = (struct checkpoint_name){.id = random_id()};
    char key[KEY_SIZE];
    print_key(key, partition, name);
    for (size_t done = 0; done < bytes->length;) {
        size_t left = bytes->length - done, room = broker_capacity(broker);
        struct text chunk = {.bytes = bytes->bytes + done, .length = left < room ? left : room};
        uint64_t sequence;
        if (broker_put(broker, STREAM_CHECKPOINTS, key, &chunk, WHATEVER_IS_THERE, &sequence) !=
            ANSWER_YES)
            return false;
        if (!name->chunks++)
            name->first = (int64_t)sequence;
        done += chunk.length;
    }
    return true;
}

enum answer checkpoint_read(struct broker *broker, uint32_t partition,
                            const struct checkpoint_name *name, struct text *bytes) {
    char key[KEY_SIZE];
    print_key(key, partition, name);
    struct stream_message chunk = {.sequence = (uint64_t)name->first - 1};
    enum answer answer = ANSWER_YES;
    text_truncate(bytes, 0);
    for (int64_t i = 0; i < name->chunks && answer == ANSWER_YES; i++) {
        answer = broker_next(broker, STREAM_CHECKPOINTS, key, chunk.sequence, &chunk);
        if (answer == ANSWER_YES)
            text_append(bytes, text_string(&chunk.bytes), chunk.bytes.length);
    }
    text_free(&chunk.bytes);
    return answer;
}

void checkpoint_sweep(struct broker *broker, uint32_t partition,
                      const struct checkpoint_name *name) {
    char all[KEY_SIZE];
    snprintf(all, sizeof all, "%" PRIu32 ".*", partition);
    if (name->first > 1) /* to NATS, a purge before 1 is a purge of everything */
        broker_purge(broker, STREAM_CHECKPOINTS, all, (uint64_t)name->first);
}
