/* Events go out in rounds. Each round ends with a tick from every node, and is in the sockets
 * before the next begins, so that no connection runs far ahead of the others. */
#include "replay/replay.h"

/* Within the daemon's default limit. More nodes than this share connections, as JSON Lines. */
enum { MOST_CHANNELS = 768, SHORTEST_ROUND = 4096, ROUND_FOR_EACH_NODE = 16 };

struct replay {
    struct script *script;
    struct channel *channels;
    size_t channel_count;
    const struct letter **sent_early; /* by role: the letter that named it, or NULL */
};

static bool add(struct replay *replay, const struct role *role, const struct event *event,
                struct error *error) {
    return channel_add(&replay->channels[role->index % MOST_CHANNELS], event, error);
}

static bool tick(struct replay *replay, const struct role *role, nanos time, struct error *error) {
    struct event event = event_blank();
    event.type = EVENT_TICK;
    event.node = role->node;
    event.time = time;
    return role->must_not_tick || add(replay, role, &event, error);
}

static bool tick_all(struct replay *replay, nanos time, struct error *error) {
    VECTOR_EACH(role, &replay->script->roles)
        if (!tick(replay, *role, time, error))
            return false;
    return true;
}

/* In an untimed file a gap stands exactly at its line, which a tick just before it says. */
static bool send_letter(struct replay *replay, const struct letter *letter, struct error *error) {
    const struct event *event = script_event(replay->script, letter);
    const struct role *role = script_role(replay->script, letter);
    if (event->type == EVENT_GAP && !tick(replay, role, letter->watermark, error))
        return false;
    return add(replay, role, event, error);
}

/* The daemon must know every node before it could reach a verdict without one. A node that must
 * not tick is named by its first event. */
static bool name_nodes(struct replay *replay, struct error *error) {
    VECTOR_EACH(letter, &replay->script->sorter.letters) {
        const struct role *role = script_role(replay->script, letter);
        if (!role->must_not_tick || replay->sent_early[role->index])
            continue;
        replay->sent_early[role->index] = letter;
        if (!send_letter(replay, letter, error))
            return false;
    }
    return tick_all(replay, sorter_watermark(&replay->script->sorter), error) &&
           channels_reach(replay->channels, replay->channel_count, GOAL_ACKNOWLEDGED, error);
}

static bool send_rounds(struct replay *replay, struct error *error) {
    const struct script *script = replay->script;
    size_t round = SHORTEST_ROUND + ROUND_FOR_EACH_NODE * script->roles.count;
    for (size_t i = 0; i < script->sorter.letters.count; i++) {
        const struct letter *letter = &script->sorter.letters.items[i];
        if (i && i % round == 0 &&
            !(tick_all(replay, letter->watermark, error) &&
              channels_reach(replay->channels, replay->channel_count, GOAL_WRITTEN, error)))
            return false;
        if (letter != replay->sent_early[script_role(script, letter)->index] &&
            !send_letter(replay, letter, error))
            return false;
    }
    return channels_reach(replay->channels, replay->channel_count, GOAL_FINISHED, error) &&
           channels_reach(replay->channels, replay->channel_count, GOAL_CLOSED, error);
}

bool replay_script(struct script *script, const struct destination *destination,
                   struct error *error) {
    size_t wanted = script->roles.count < MOST_CHANNELS ? script->roles.count : MOST_CHANNELS;
    struct destination to = *destination;
    to.frames &= wanted == script->roles.count;
    struct replay replay = {script, must_alloc(wanted * sizeof *replay.channels), 0,
                            must_zalloc(script->roles.count * sizeof *replay.sent_early)};
    bool worked = true;
    for (size_t i = 0; worked && i < wanted; i++, replay.channel_count++)
        worked = channel_open(&replay.channels[i], &to, &script->roles.items[i]->node, error);
    worked = worked && name_nodes(&replay, error) && send_rounds(&replay, error);
    for (size_t i = 0; i < replay.channel_count; i++)
        channel_close(&replay.channels[i]);
    free(replay.channels);
    free(replay.sent_early);
    return worked;
}
