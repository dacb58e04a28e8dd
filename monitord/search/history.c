/* The orders behind the live worlds: how far they agree, and how much of them is kept. */
#include "search/internal.h"

struct world *search_agreed_world(const struct search *search) {
    struct world *agreed = NULL;
    VECTOR_EACH(world, &search->open->worlds) {
        if (!(*world)->is_root)
            continue;
        agreed = agreed ? world_common_ancestor(agreed, *world) : *world;
        if (!agreed)
            break;
    }
    return agreed;
}

void search_forget_before(struct search *search, uint64_t layer_number) {
    VECTOR_EACH(root, &search->oldest->worlds) {
        struct world *world = (*root)->is_root ? *root : NULL;
        while (world && world->layer_number >= layer_number)
            world = world->parent;
        if (world) {
            world_release(world->parent, &search->pool->live_bytes);
            world->parent = NULL;
        }
    }
}
