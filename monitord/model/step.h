/* A step is one question put to the model, prepared once and asked in many states: where could
 * Next go from here, given what a node reported? */
#pragma once

#include "base/vector.h"
#include "event/event.h"
#include "model/model.h"

struct step;

enum step_kind {
    STEP_SECTION, /* it happened; with no action it may be a stutter */
    STEP_UNKNOWN, /* it may have happened; with no action it is never the environment's */
    STEP_INIT,    /* leads from any state to the initial states that match `after` */
    STEP_SYNC,    /* leads from any state to `after`, which must give every variable */
};

/* Checks the names, the number of arguments and the use of null, and suggests the nearest name.
 * The step borrows `fields`. `may_play_environment` lets it go through an ENVIRONMENT action that
 * it does not name, unless it is a STEP_UNKNOWN with no action. */
struct step *step_prepare(struct model *model, enum step_kind kind,
                          const struct step_fields *fields, bool may_play_environment,
                          struct error *error);
void step_free(struct step *step);
/* As `warm`. */
void step_warm(const struct step *step);

/* One step for each ENVIRONMENT action, with its arguments left open. The model owns them. */
size_t model_environment_count(const struct model *model);
struct step *model_environment_step(struct model *model, size_t index);

/* NULL if the step names no action. */
const struct action_info *step_action(const struct step *step);

/* Guards. Where the action and its arguments are reported, step_lacks_guard settles the ACTION
 * line and step_apply ignores it. Otherwise step_apply leaves out each choice of action and
 * arguments whose guards were not opened (STEP_SECTION) or that the filter refuses (STEP_UNKNOWN
 * with no action; with no filter, none is left out). */
bool step_lacks_guard(struct step *step, struct text *missing);
typedef bool guard_filter(void *context, const struct datum *guard);
void step_filter_guards(struct step *step, guard_filter *could_open, void *context);

struct successor {
    struct state *state; /* retained for the caller */
    uint32_t route;
};
typedef VECTOR(struct successor) successor_list;

/* Whether the successors given are all that there are. */
enum step_result {
    STEP_COMPLETE,
    STEP_NEEDS_VALUE, /* a value over an infinite set was not reported; the error says which */
    STEP_FAILED,      /* evaluation failed; the error has the position and the operators */
    STEP_CUT_SHORT,   /* a bound on evaluation was reached, or the host interrupted */
};

/* Appends the states that the step can lead to from `before`, in a repeatable order, a stutter
 * first. They fit the action, arguments, snapshots, updates and claims; invariants are not looked
 * at. Whatever the result, those appended are right. `before` may be NULL for STEP_INIT and
 * STEP_SYNC. */
enum step_result step_apply(struct step *step, struct state *before, successor_list *out,
                            struct error *error);

/* Whether the step fixes the state after it, whatever the state before: an init, a sync, or a
 * section with a snapshot, before or after, that gives every variable in full. */
bool step_fixes_state(const struct step *step);
/* For such a step, appends the states that it can lead to from a state that nobody knows. `like`
 * (may be NULL) is some state of the same run, which helps to read untagged JSON. */
enum step_result step_apply_blind(struct step *step, const struct state *like, successor_list *out,
                                  struct error *error);

/* If the step gives all of the state before it, and surely leads nowhere from there: that state,
 * retained. Otherwise NULL. `like` is as above. */
struct state *step_hopeless_start(struct step *step, const struct state *like);

/* Takes a step that does not fit as reported: its action's effects where they can be computed,
 * overlaid with its snapshots. Always gives a state, retained, unless `before` is NULL (as it may
 * be for STEP_INIT) and no initial state can be computed. */
struct successor step_force(struct step *step, struct state *before);

/* What follows is worked out from the text of the model and the reported fields, and holds in
 * every state. Where it cannot be shown, the answer is false. Each is cheap after its first use. */

/* The step never changes the state. */
bool step_is_read_only(struct step *step);
/* Taking the two in either order is possible from the same states, ends in the same states, and
 * keeps or breaks the invariants and properties alike. */
bool steps_commute(struct step *a, struct step *b);
/* Whatever `earlier` then `later` can reach within the invariants and properties, `later` alone
 * can reach within them: it overwrites, unread, all that `earlier` writes. */
bool step_overwrites(struct step *later, struct step *earlier);

/* Invariants and safety properties. */
enum safety { SAFETY_KEPT, SAFETY_BROKEN, SAFETY_UNDECIDED /* sets the error */ };
enum safety_scope {
    /* Only a conjunct (with \A expanded) that held in `before` can break, so only those whose
     * inputs changed are evaluated, and one fault is found once. */
    SAFETY_CHANGES,
    SAFETY_WHOLE,   /* every conjunct counts: `before` was never checked */
    SAFETY_INITIAL, /* `after` is an initial state; `before` is ignored */
};
enum safety model_check_safety(struct model *model, struct state *before, struct state *after,
                               enum safety_scope scope, struct error *error);
