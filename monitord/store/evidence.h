/* What is stored of the run in which a finding was raised. Read it in one transaction, since a
 * daemon may be deleting old events. */
#pragma once

#include "base/vector.h"
#include "engine/engine.h"
#include "store/sql.h"

struct stored_segment {
    int64_t id, number, bytes;
    struct engine_options options;
};

struct evidence {
    int64_t run;
    bool of_cluster;
    uint64_t identity; /* as finding_identity */
    struct datum finding;
    struct datum bundle; /* as model_bundle */
    /* The unbroken series of segments around the finding's, which is at `own`. Empty if that one
     * has been deleted. */
    VECTOR(struct stored_segment) segments;
    size_t own;
    struct arena arena;
};

/* Free it even if this fails. */
bool evidence_read(sqlite3 *db, uint64_t id, struct evidence *evidence, struct error *error);
void evidence_free(struct evidence *evidence);

/* Whether the run has a finding of that kind and name. */
bool evidence_has_like(sqlite3 *db, const struct evidence *evidence, const struct finding *finding);
