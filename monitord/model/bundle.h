/* A model's files as one datum, from which it can be loaded where they are not at hand. */
#pragma once

#include "model/model.h"

/* An object: `paths`, as bundle_paths has them, and `texts`, a [path, text] for each file read. It
 * borrows from the model. */
struct datum model_bundle(const struct model *model, struct arena *arena);
/* An object: spec, config and monitor (null where none was named), and include. */
struct datum bundle_paths(const struct model_files *files, struct arena *arena);

/* Start with {.bundle, .outer}. It outlives the model, and must not move. */
struct bundle_host {
    const struct datum *bundle;
    const struct host *outer; /* for data files that the model reads, and to be interrupted */
    struct host host;
};

struct model *bundle_load(struct bundle_host *host, struct error *error);
