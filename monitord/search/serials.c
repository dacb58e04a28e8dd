#include "search/serials.h"

#include "base/hash.h"
#include "base/memory.h"

#include <string.h>

static struct serials *serials_new(size_t capacity) {
    struct serials *set = must_alloc(sizeof *set + capacity * sizeof *set->items);
    *set = (struct serials){.references = 1};
    return set;
}

static void append(struct serials *set, uint64_t item) {
    set->items[set->count++] = item;
    set->hash += hash_word(item);
}

void serials_release(struct serials *set) {
    if (set && --set->references == 0)
        free(set);
}

static size_t place_of(const struct serials *set, uint64_t serial) {
    size_t low = 0, high = serials_count(set);
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (set->items[middle] / 2 < serial)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

enum membership serials_find(const struct serials *set, uint64_t serial) {
    size_t at = place_of(set, serial);
    if (!set || at == set->count || set->items[at] / 2 != serial)
        return MEMBER_NO;
    return set->items[at] % 2 ? MEMBER_PERHAPS : MEMBER_YES;
}

struct serials *serials_with(struct serials *set, uint64_t serial, enum membership membership) {
    size_t count = serials_count(set);
    size_t at = place_of(set, serial);
    bool present = at < count && set->items[at] / 2 == serial;
    if (membership == MEMBER_NO && (!present || count == 1))
        return present ? NULL : serials_retain(set);
    struct serials *changed = serials_new(count + 1);
    size_t added = membership != MEMBER_NO;
    if (set) {
        memcpy(changed->items, set->items, at * sizeof *set->items);
        memcpy(changed->items + at + added, set->items + at + present,
               (count - at - present) * sizeof *set->items);
        changed->hash = set->hash - (present ? hash_word(set->items[at]) : 0);
    }
    if (added) {
        changed->items[at] = 2 * serial + (membership == MEMBER_PERHAPS);
        changed->hash += hash_word(changed->items[at]);
    }
    changed->count = count + added - present;
    return changed;
}

struct serials *serials_common(const struct serials *a, const struct serials *b) {
    struct serials *common = serials_new(serials_count(a));
    for (size_t i = 0; i < serials_count(a); i++)
        if (serials_find(b, a->items[i] / 2) != MEMBER_NO)
            append(common, a->items[i]);
    if (common->count)
        return common;
    free(common);
    return NULL;
}

bool serials_equal(const struct serials *a, const struct serials *b) {
    if (a == b || !a || !b)
        return a == b;
    return a->hash == b->hash && a->count == b->count &&
           memcmp(a->items, b->items, a->count * sizeof *a->items) == 0;
}

bool serials_within(const struct serials *part, const struct serials *whole) {
    if (!part || part == whole)
        return true;
    if (!whole || part->count >= whole->count)
        return serials_equal(part, whole);
    size_t at = 0;
    for (size_t i = 0; i < part->count; i++, at++) {
        while (at < whole->count && whole->items[at] < part->items[i])
            at++;
        if (at == whole->count || whole->items[at] != part->items[i])
            return false;
    }
    return true;
}
