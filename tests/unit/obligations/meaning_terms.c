/* The model, and formulas as written and in normal form. */
#include "meaning.h"

const char world_module[] =
    "VARIABLES p, q, level, ticks\n"
    "vars == <<p, q, level, ticks>>\n"
    "Init == p = {} /\\ q = [x \\in 0..2 |-> FALSE] /\\ level = 0 /\\ ticks = 0\n"
    "Put(x) == x \\notin p /\\ p' = p \\cup {x} /\\ UNCHANGED <<q, level, ticks>>\n"
    "Take(x) == x \\in p /\\ p' = p \\ {x} /\\ UNCHANGED <<q, level, ticks>>\n"
    "Toggle(x) == x \\in DOMAIN q /\\ q' = [q EXCEPT ![x] = ~@] /\\ UNCHANGED <<p, level, ticks>>\n"
    "Level(x) == level' = x /\\ UNCHANGED <<p, q, ticks>>\n"
    "Tick == ticks' = ticks + 1 /\\ UNCHANGED <<p, q, level>>\n"
    "Next == Tick \\/ \\E x \\in 0..2 : Put(x) \\/ Take(x) \\/ Toggle(x) \\/ Level(x)\n"
    "Spec == Init /\\ [][Next]_vars\n"
    "On(x) == x \\in DOMAIN q /\\ q[x]\n";

const char *const deed_names[DEED_COUNT] = {"Put", "Take", "Toggle", "Level", "Tick", "stutter"};

bool world_allows(struct world world, struct move move) {
    return move.deed > TAKE || (world.p >> move.value & 1) == (move.deed == TAKE);
}

struct world world_after(struct world world, struct move move) {
    if (move.deed <= TAKE)
        world.p ^= 1U << move.value;
    else if (move.deed == TOGGLE)
        world.q ^= 1U << move.value;
    else if (move.deed == LEVEL)
        world.level = move.value;
    return world;
}

struct term *term_new(struct arena *arena, enum term_kind kind, int name, struct term *first,
                      struct term *second) {
    struct term term = {kind, name, .count = !!first + !!second, .operands = {first, second}};
    return arena_copy(arena, &term, sizeof term);
}

/* # is the name, and @ the next operand. */
static const char *const spellings[] = {
    [IN_P] = "x# \\in p",
    [IN_Q] = "On(x#)",
    [AT_LEVEL] = "level = x#",
    [BELOW_LEVEL] = "x# < level",
    [DOES_PUT] = "<<Put(x#)>>_vars",
    [DOES_TAKE] = "<<Take(x#)>>_p",
    [DOES_TOGGLE] = "~[~Toggle(x#)]_vars",
    [CAN_TAKE] = "ENABLED <<Take(x#)>>_vars",
    [NOT] = "~@",
    [AND] = "@ /\\ @",
    [OR] = "@ \\/ @",
    [IMPLIES] = "@ => @",
    [ALWAYS] = "[]@",
    [EVENTUALLY] = "<>@",
    [LEADS_TO] = "@ ~> @",
    [FORALL] = "\\A x# \\in 0..1 : @",
    [EXISTS] = "\\E x# \\in 0..1 : @",
    [FORALL_P] = "\\A x# \\in p : @",
    [EXISTS_P] = "\\E x# \\in p : @",
    [WEAK_FAIR] = "WF_vars(Take(x#))",
    [STRONG_FAIR] = "SF_vars(Take(x#))",
};

void term_print(struct text *out, const struct term *term) {
    size_t printed = 0;
    text_add_char(out, '(');
    for (const char *at = spellings[term->kind]; *at; at++) {
        if (*at == '#')
            text_printf(out, "%d", term->name);
        else if (*at == '@')
            term_print(out, term->operands[printed++]);
        else
            text_add_char(out, *at);
    }
    text_add_char(out, ')');
}

static bool is_modal(const struct term *term) {
    return term->kind == ALWAYS || term->kind == EVENTUALLY;
}

static bool is_event(const struct term *term) {
    return term->kind >= DOES_PUT && term->kind <= DOES_TOGGLE;
}

static bool contains(const struct term *term, bool (*test)(const struct term *)) {
    bool is_found = test(term);
    for (size_t i = 0; i < term->count; i++)
        is_found |= contains(term->operands[i], test);
    return is_found;
}

static struct term *modal(struct arena *arena, enum term_kind kind, struct term *body) {
    if (body->kind == kind)
        return body;
    if (body->kind == EVENTUALLY && !contains(body->operands[0], is_modal) &&
        !contains(body, is_event)) {
        body = term_new(arena, EVENTUALLY, 0, body->operands[0], NULL);
        body->counts_from_last = true;
    }
    return term_new(arena, kind, 0, body, NULL);
}

static bool alternates(const struct term *term, enum term_kind outer) {
    return term->kind == outer && is_modal(term->operands[0]);
}

static void add_disjuncts(struct term *whole, struct term *part) {
    for (size_t i = 0; i < (part->kind == OR ? part->count : 1); i++)
        whole->operands[whole->count++] = part->kind == OR ? part->operands[i] : part;
}

static struct term *strong_fairness(struct arena *arena, struct term *settles, struct term *goal) {
    struct term *comes = term_new(arena, EVENTUALLY, 0, goal, NULL);
    comes->has_no_window = true;
    struct term *ways = term_new(arena, OR, 0, settles->operands[0]->operands[0], settles);
    ways->operands[ways->count++] = comes;
    return term_new(arena, ALWAYS, 0, ways, NULL);
}

static struct term *either(struct arena *arena, struct term *first, struct term *second) {
    struct term all = {.kind = OR}, *rest = term_new(arena, OR, 0, NULL, NULL), *goal = NULL;
    add_disjuncts(&all, first);
    add_disjuncts(&all, second);
    for (size_t i = 0; i < all.count; i++) {
        struct term *part = all.operands[i];
        if (!alternates(part, ALWAYS))
            rest->operands[rest->count++] = part;
        else
            goal = goal ? either(arena, goal, part->operands[0]->operands[0])
                        : part->operands[0]->operands[0];
    }
    bool is_joined = !goal;
    for (size_t i = 0; goal && i < rest->count; i++) {
        if (alternates(rest->operands[i], EVENTUALLY)) {
            rest->operands[i] = strong_fairness(arena, rest->operands[i], goal);
            is_joined = true;
        }
    }
    if (!is_joined)
        rest->operands[rest->count++] = modal(arena, ALWAYS, modal(arena, EVENTUALLY, goal));
    return rest->count == 1 ? rest->operands[0] : rest;
}

/* The term with its derived operator spelt out, or NULL if it has none at the top. */
static struct term *spell_out(struct arena *arena, const struct term *term) {
#define ONE(kind, operand) term_new(arena, kind, 0, operand, NULL)
#define EITHER(first, second) term_new(arena, OR, 0, first, second)
    struct term *taken = term_new(arena, DOES_TAKE, term->name, NULL, NULL);
    struct term *disabled = ONE(NOT, term_new(arena, CAN_TAKE, term->name, NULL, NULL));
    switch (term->kind) {
    case IMPLIES:
        return EITHER(ONE(NOT, term->operands[0]), term->operands[1]);
    case LEADS_TO:
        return ONE(ALWAYS, EITHER(ONE(NOT, term->operands[0]), ONE(EVENTUALLY, term->operands[1])));
    case WEAK_FAIR:
        return ONE(ALWAYS, EITHER(disabled, ONE(EVENTUALLY, EITHER(disabled, taken))));
    case STRONG_FAIR:
        return EITHER(ONE(EVENTUALLY, ONE(ALWAYS, disabled)), ONE(ALWAYS, ONE(EVENTUALLY, taken)));
    default:
        return NULL;
    }
}

static enum term_kind dual(enum term_kind kind) {
    static const enum term_kind duals[STRONG_FAIR + 1] = {
        [AND] = OR,        [OR] = AND,        [ALWAYS] = EVENTUALLY, [EVENTUALLY] = ALWAYS,
        [FORALL] = EXISTS, [EXISTS] = FORALL, [FORALL_P] = EXISTS_P, [EXISTS_P] = FORALL_P};
    return duals[kind];
}

static struct term *normal(struct arena *arena, struct term *term, bool truth) {
    struct term *spelt = spell_out(arena, term);
    if (spelt)
        return normal(arena, spelt, truth);
    if (term->kind < NOT)
        return truth ? term : term_new(arena, NOT, 0, term, NULL);
    if (term->kind == NOT)
        return normal(arena, term->operands[0], !truth);
    enum term_kind kind = truth ? term->kind : dual(term->kind);
    struct term *first = normal(arena, term->operands[0], truth);
    struct term *second = term->count > 1 ? normal(arena, term->operands[1], truth) : NULL;
    if (kind == OR && second)
        return either(arena, first, second);
    if (is_modal(term))
        return modal(arena, kind, first);
    if (kind == EXISTS && first->kind == EVENTUALLY && !contains(first->operands[0], is_modal))
        return modal(arena, EVENTUALLY,
                     term_new(arena, kind, term->name, first->operands[0], NULL));
    return term_new(arena, kind, term->name, first, second);
}

struct term *term_normal_form(struct arena *arena, struct term *term) {
    return normal(arena, term, true);
}

/* Whether a \A, or a conjunction with a [] or a \A in it, can be reached through [] and \/. */
bool term_splits(const struct term *term) {
    if (term->kind == FORALL || term->kind == FORALL_P || term->kind == AND)
        return contains(term, is_modal);
    bool splits = false;
    for (size_t i = 0; i < term->count && (term->kind == ALWAYS || term->kind == OR); i++)
        splits |= term_splits(term->operands[i]);
    return splits;
}
