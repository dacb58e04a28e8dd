/* The news of one message to a webhook: every change is counted in its group, and the first few of
 * each group are listed. A zeroed digest is empty. */
#pragma once

#include "alert/brief.h"
#include "base/nanos.h"
#include "base/vector.h"

struct digest_group {
    struct datum key; /* kind, severity, status, name and excused */
    uint64_t hash;
    int64_t count, listed;
    struct datum first; /* a brief */
};

struct digest {
    VECTOR(struct digest_group) groups;
    VECTOR(struct datum) briefs; /* in the order of their changes */
    int64_t count;
    nanos began_at;
    struct arena arena;
};

void digest_add(struct digest *digest, const struct datum *brief, nanos now);
void digest_free(struct digest *digest);

/* It borrows from the digest. */
struct datum digest_save(const struct digest *digest, struct arena *arena);
void digest_restore(struct digest *digest, const struct datum *saved);

/* Such as "2 violations, 1 warning, 3 resolved". */
void digest_say_counts(struct text *out, const struct digest *digest);

/* slack.c: the body for Slack's incoming webhooks. */
struct datum slack_describe(const struct digest *digest, const struct origin *origin,
                            struct arena *arena);
