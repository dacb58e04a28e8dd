#include "obligations/awaited.h"

/* A late part, by preference one that waits for an action. Of a <> only the early cases count. */
static const struct residual *late_part(const struct residual *whole) {
    const struct residual *found = NULL;
    for (const struct residual *part = whole->parts; part; part = part->next) {
        if (part->standing != LATE ||
            (whole->formula->kind == FORMULA_EVENTUALLY && !part->is_early))
            continue;
        if (formula_awaited_event(part->formula))
            return part;
        found = found ? found : part;
    }
    return found;
}

const struct formula *duty_awaited(const struct track *track, const struct duty *duty) {
    track_bind(track, duty);
    const struct residual *whole = duty->residual;
    if (!whole)
        return track->clause->formula;
    for (const struct residual *part; (part = late_part(whole)); whole = part)
        if (part->bound)
            track_scope(track)->frame.items[whole->formula->slot] = part->bound;
    return formula_body(whole->formula);
}

void awaited_print(struct text *out, const struct formula *awaited) {
    if (awaited->kind == FORMULA_OR && awaited->count == 2) {
        const struct atom *step = awaited->operands[0]->atom, *other = awaited->operands[1]->atom;
        if (step && other && other->kind == ATOM_ENABLED && other->node == step->node)
            awaited = awaited->operands[0];
    }
    formula_print(out, awaited);
}
