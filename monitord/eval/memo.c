/* Tables from values to values. */
#include "eval/machine.h"

struct entry {
    value key, image;
};

static bool has_key(const void *item, const void *key) {
    return value_equal(((const struct entry *)item)->key, *(const value *)key);
}

value memo_find(const struct table *memo, value key) {
    const struct entry *entry = table_find(memo, value_hash(key), has_key, &key);
    return entry ? entry->image : VALUE_NONE;
}

value memo_put(struct table *memo, value key, value image) {
    uint64_t hash = value_hash(key);
    struct entry *entry = table_find(memo, hash, has_key, &key);
    if (!entry) {
        entry = must_zalloc(sizeof *entry);
        entry->key = value_keep(key);
        table_add(memo, hash, entry);
    }
    value old = entry->image;
    entry->image = value_keep(image);
    value_release(old);
    return entry->image;
}

void memo_free(struct table *memo) {
    struct entry *entry;
    TABLE_EACH(entry, memo) {
        value_release(entry->key);
        value_release(entry->image);
        free(entry);
    }
    table_free(memo);
}

/* The caller gets a reference of its own, since the value may be replaced while it is in use. */
value eval_recall(struct evaluator *evaluator, value key) {
    return nursery_adopt(value_keep(memo_find(&evaluator->store, key)));
}

void eval_store(struct evaluator *evaluator, value key, value stored) {
    memo_put(&evaluator->store, key, stored);
}
