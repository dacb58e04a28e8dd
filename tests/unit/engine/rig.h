/* An engine with a model from files, fed JSON lines, whose findings are kept for inspection. */
#pragma once

#include "base/vector.h"
#include "engine/engine.h"

enum verdict { CONFORMS, VIOLATION, INCONCLUSIVE, BAD_INPUT };

struct rig {
    struct model *model;
    struct engine *engine;
    struct engine_options options;
    struct ledger ledger;
    VECTOR(struct finding *) findings;
    uint64_t line;
    nanos now;
    bool refused;
    struct error error;
};

/* Looks for the name in this folder's models, then in the cases'. `monitor` may be NULL. */
struct model *rig_model(const char *name, const char *monitor);

void rig_start(struct rig *rig, struct model *model, struct engine_options options);
/* Frees the engine and the findings, but not the model. */
void rig_stop(struct rig *rig);

/* With ' for ", and any number of lines. Live, the engine then works until it is idle. */
void rig_send(struct rig *rig, const char *format, ...) PRINTF_LIKE(2, 3);
void rig_leave(struct rig *rig, const char *node, bool sent_everything);
/* Lets the daemon's clock run. */
void rig_wait(struct rig *rig, nanos duration);
/* Live: replaces the engine by one restored from its checkpoint. */
void rig_restart(struct rig *rig);
/* Closes the input and works to the end. */
enum verdict rig_finish(struct rig *rig);

enum verdict rig_verdict(const struct rig *rig);
size_t rig_count(const struct rig *rig, enum finding_kind kind, enum finding_status status);
/* Fails the test unless there is exactly one of the kind. */
const struct finding *rig_only(const struct rig *rig, enum finding_kind kind);
void rig_print_findings(const struct rig *rig);

struct engine_options live_options(void);

#define assert_says(string, part)                                                                  \
    do {                                                                                           \
        if (!strstr(string, part))                                                                 \
            fail_msg("'%s' does not say '%s'", string, part);                                      \
    } while (0)
