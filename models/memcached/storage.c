#include "storage.h"

#include <stdlib.h>

/* The link that points to the key's item, or else the null link that ends its chain. */
static struct item **find(struct storage *storage, const struct key *key) {
    struct item **link = &storage->buckets[key->hash % BUCKETS];
    while (*link && strcmp((*link)->key.text, key->text) != 0)
        link = &(*link)->next;
    return link;
}

static void unlink_item(struct item **link) {
    struct item *item = *link;
    *link = item->next;
    free(item->value);
    free(item);
}

static struct response get(struct item *item) {
    return item ? (struct response){"VALUE", value_copy(item->value)}
                : (struct response){"END", NULL};
}

static struct response set(struct storage *storage, struct item **link, struct command *command) {
    if (*link && !storage->keeps_duplicates)
        unlink_item(link);
    struct item *item = allocate(sizeof *item);
    *item = (struct item){*link, command->key, command->value};
    *link = item;
    command->value = NULL;
    return (struct response){"STORED", NULL};
}

static struct response erase(struct item **link) {
    if (!*link)
        return (struct response){"NOT_FOUND", NULL};
    unlink_item(link);
    return (struct response){"DELETED", NULL};
}

struct response storage_apply(struct storage *storage, struct command *command) {
    struct item **link = find(storage, &command->key);
    if (command->op == OP_GET)
        return get(*link);
    return command->op == OP_SET ? set(storage, link, command) : erase(link);
}

void storage_clear(struct storage *storage) {
    for (size_t i = 0; i < BUCKETS; i++)
        while (storage->buckets[i])
            unlink_item(&storage->buckets[i]);
}

static void claim_item(ghost_lock *lock, const struct key *key, const struct value *value) {
    ghost_claim(lock, GHOST_TUPLE(ghost_str("Bucket"), ghost_int(key->hash % BUCKETS)), "Holds",
                GHOST_TUPLE(MODEL_KEY(key), MODEL_VALUE(value)));
}

void storage_claim(struct storage *storage, const struct key *key, ghost_lock *lock) {
    if (!lock)
        return;
    for (const struct item *item = storage->buckets[key->hash % BUCKETS]; item; item = item->next)
        claim_item(lock, &item->key, item->value);
    if (!*find(storage, key))
        claim_item(lock, key, NULL);
}
