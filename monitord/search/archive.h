/* A search in a checkpoint: the roots of one layer, and the sections from there on. The work done
 * since is left out, and is done again after reading. */
#pragma once

#include "base/archive.h"
#include "search/search.h"

/* The latest layer that no awaited event can reach back past. */
const struct layer *search_resume_point(const struct search *search, const struct horizon *horizon);

/* Reading, the search is fresh and `from` is NULL. History before layer number `floor` is cut. */
void search_archive(struct archive *archive, struct search *search, const struct layer *from,
                    uint64_t floor);
/* For a counted reference, perhaps NULL. */
void world_archive(struct archive *archive, struct search_pool *pool, struct world **world,
                   uint64_t floor);
void doubt_archive(struct archive *archive, const struct order *order, struct doubt *doubt);
