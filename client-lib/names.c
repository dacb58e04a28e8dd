#include "names.h"

#include <string.h>

enum { SHORTEST_NAME = 3, SLOT_COUNT = 2 * WIRE_MAX_NAMES };

/* Names are short, so a word at a time is enough. */
static size_t first_slot(const uint8_t *bytes, size_t length) {
    const uint64_t odd = 0x9e3779b97f4a7c15U;
    uint64_t hash = length, word;
    for (; length >= sizeof word; bytes += sizeof word, length -= sizeof word) {
        memcpy(&word, bytes, sizeof word);
        hash = (hash ^ word) * odd;
        hash ^= hash >> 32;
    }
    for (word = 0; length; length--)
        word = word << 8 | *bytes++;
    return (size_t)((hash ^ word) * odd >> 48) % SLOT_COUNT;
}

const uint8_t *names_spelling(const struct names *names, size_t index, size_t *length) {
    *length = names->starts[index + 1] - names->starts[index];
    return names->spellings.bytes + names->starts[index];
}

int names_index(struct names *names, const uint8_t *bytes, size_t length) {
    if (length < SHORTEST_NAME || length > WIRE_MAX_NAME_SIZE)
        return -1;
    size_t slot = first_slot(bytes, length);
    for (; names->slots[slot]; slot = (slot + 1) % SLOT_COUNT) {
        size_t known_length;
        const uint8_t *known = names_spelling(names, names->slots[slot] - 1U, &known_length);
        if (known_length == length && !memcmp(known, bytes, length))
            return names->slots[slot] - 1;
    }
    if (names->count == WIRE_MAX_NAMES || !buffer_reserve(&names->spellings, length))
        return -1;
    buffer_append(&names->spellings, bytes, length);
    names->slots[slot] = (uint16_t)++names->count;
    names->starts[names->count] = (uint32_t)names->spellings.length;
    return (int)names->count - 1;
}

void names_clear(struct names *names) {
    if (names->count)
        memset(names->slots, 0, sizeof names->slots);
    names->count = 0;
    buffer_free(&names->spellings);
}
