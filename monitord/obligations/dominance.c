#include "obligations/dominance.h"

static bool is_no_better(const struct residual *a, const struct residual *b, bool is_exact);

/* For two parts of residuals like `whole`: whether `a` will never do more for it than `b`. */
static bool part_is_no_better(const struct residual *whole, const struct residual *a,
                              const struct residual *b, bool is_exact) {
    if (a->formula != b->formula || a->bound_hash != b->bound_hash)
        return false;
    if (whole->formula->kind == FORMULA_EVENTUALLY && a->is_early && !b->is_early)
        return false;
    if (whole->formula->kind == FORMULA_ALWAYS && is_exact && b->is_early && !a->is_early)
        return false;
    return is_no_better(a, b, part_is_exact(whole, b->is_early, is_exact));
}

/* Whether `other` makes `part` needless. */
static bool covers(const struct residual *whole, const struct residual *other,
                   const struct residual *part, bool is_exact) {
    return formula_needs_all(whole->formula) ? part_is_no_better(whole, other, part, is_exact)
                                             : part_is_no_better(whole, part, other, is_exact);
}

static bool covers_all(const struct residual *wider, const struct residual *narrower,
                       bool is_exact) {
    for (const struct residual *part = narrower->parts; part; part = part->next) {
        const struct residual *other = wider->parts;
        while (other && !covers(wider, other, part, is_exact))
            other = other->next;
        if (!other)
            return false;
    }
    return true;
}

/* For two residuals of one formula: whether `a` will never stand higher than `b`, whatever comes.
 */
static bool is_no_better(const struct residual *a, const struct residual *b, bool is_exact) {
    if (a->formula->kind == FORMULA_EVENTUALLY && a->deadline > b->deadline)
        return false;
    if (a->formula->kind == FORMULA_ALWAYS && is_exact && a->deadline < b->deadline)
        return false;
    return formula_needs_all(a->formula) ? covers_all(a, b, is_exact) : covers_all(b, a, is_exact);
}

static void drop(struct residual **link) {
    struct residual *dropped = *link;
    *link = dropped->next;
    residual_free(dropped);
}

/* Drops the later cases that `older` covers, and returns whether one of the rest covers it. */
static bool weigh_against_later(struct residual *whole, struct residual *older, bool is_exact) {
    for (struct residual **later = &older->next; *later;) {
        if (covers(whole, older, *later, is_exact))
            drop(later);
        else if (covers(whole, *later, older, is_exact))
            return true;
        else
            later = &(*later)->next;
    }
    return false;
}

size_t drop_dominated_cases(struct residual *residual, bool is_exact) {
    size_t count = 0;
    for (struct residual **link = &residual->parts; *link;) {
        if (weigh_against_later(residual, *link, is_exact)) {
            drop(link);
        } else {
            link = &(*link)->next;
            count++;
        }
    }
    return count;
}
