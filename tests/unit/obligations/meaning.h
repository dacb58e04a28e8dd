/* The meaning that docs/obligations.md gives, worked out directly and slowly on a small model. It
 * shares nothing with the monitor. */
#pragma once

#include "base/arena.h"
#include "base/text.h"

#include <stdbool.h>
#include <stdint.h>

extern const char world_module[];

enum { VALUE_COUNT = 3 };

struct world {
    unsigned p, q; /* sets of values */
    int level;
};

/* Each but the last two takes a value. PUT and TAKE are not always enabled. */
enum deed { PUT, TAKE, TOGGLE, LEVEL, TICK, STUTTER, DEED_COUNT };
extern const char *const deed_names[DEED_COUNT];

struct move {
    enum deed deed;
    int value;
    bool is_inferred;
    int64_t time;
};

bool world_allows(struct world world, struct move move);
struct world world_after(struct world world, struct move move);

enum term_kind {
    IN_P,
    IN_Q,
    AT_LEVEL,
    BELOW_LEVEL,
    DOES_PUT,
    DOES_TAKE,
    DOES_TOGGLE,
    CAN_TAKE,
    /* The rest have operands. */
    NOT,
    AND,
    OR,
    IMPLIES,
    ALWAYS,
    EVENTUALLY,
    LEADS_TO,
    FORALL,   /* over the first two values */
    EXISTS,   /* likewise */
    FORALL_P, /* over p */
    EXISTS_P,
    WEAK_FAIR, /* of TAKE */
    STRONG_FAIR,
};

/* An atom's `name` is the depth of its quantifier: x0 is the outer variable. */
enum { MOST_NAMES = 6, MOST_OPERANDS = 32 };

struct term {
    enum term_kind kind;
    int name;
    size_t count;
    struct term *operands[MOST_OPERANDS];
    bool has_no_window, counts_from_last;
};

struct term *term_new(struct arena *arena, enum term_kind kind, int name, struct term *first,
                      struct term *second);
void term_print(struct text *out, const struct term *term);
struct term *term_normal_form(struct arena *arena, struct term *term);
/* Whether a formula in normal form would be split into several parts. */
bool term_splits(const struct term *term);

enum { MOST_MOVES = 16 };

struct verdict {
    bool is_overdue;
    int stretches; /* of being overdue, so far */
};

/* Gives the verdict for x0 = `value` after each move, and one more at `end`. */
void judge(const struct term *normal, int value, bool in_steps, int horizon,
           const struct move *moves, size_t count, int64_t end, struct verdict *verdicts);
