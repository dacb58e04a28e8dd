/* One instance of a real model, whose obligations a test drives step by step. */
#pragma once

#include "obligations/obligations.h"
#include "testing.h"

struct rig {
    struct text module;
    const char *config, *monitor;
    struct host host;
    struct text printed;
    struct model *model;
    struct obligation_set *set;
    struct error error;

    struct ledger ledger;
    VECTOR(struct finding *) findings; /* in the order of their ids */
    struct obligations *obligations;
    struct state *initial, *state;
    nanos now; /* of the next step */
    uint64_t line;

    const char *trying_guard; /* its owner last tried at `tried_at` */
    nanos tried_at;
    struct arena arena;
};

enum { RIG_DEFAULT_HORIZON = 60 };

/* `body` stands in a module that extends the standard ones. False, with rig->error, if the
 * obligations are refused. The rig must be closed either way. */
bool rig_load(struct rig *rig, const char *body, const char *config, const char *monitor);
/* Begins a new instance at `time`, with no findings. */
void rig_begin(struct rig *rig, nanos time);
void rig_close(struct rig *rig);

/* Takes steps written as "Submit(1) Tick*3 @25 stutter ?Loss": `@` sets the time of those that
 * follow, and lets it pass if none does; `?` marks an inferred step. */
void rig_run(struct rig *rig, const char *script);
void rig_take(struct rig *rig, const struct step_fields *fields, bool is_inferred);
/* Replaces the set and the instance by what a checkpoint of them gives. */
void rig_restore(struct rig *rig);
/* Moves to the state without telling the obligations. */
void rig_set_state(struct rig *rig, struct state *state);

/* Each finding, as "Served[j |-> 1] open", with ", " between them. */
const char *rig_findings(struct rig *rig);
/* A finding's detail, or one of a watched formula's figures, by a path such as "raised.step". It is
 * printed as TLA+, or is "" if absent. */
const char *rig_detail(struct rig *rig, size_t finding, const char *path);
const char *rig_figure(struct rig *rig, size_t formula, const char *path);

#define assert_findings(rig, expected) assert_string_equal(rig_findings(rig), expected)
#define assert_mentions(whole, part)                                                               \
    do {                                                                                           \
        if (!strstr(whole, part))                                                                  \
            fail_msg("\"%s\" lacks \"%s\"", whole, part);                                          \
    } while (0)
