/* A step that was taken through one of Next's actions satisfies that action, so an event that only
 * calls it need not be solved again. */
#pragma once

#include "obligations/atom.h"

/* NULL unless the event is one action under state conditions, \E and a subscript of variables. */
const struct shortcut *shortcut_for(struct scope *scope, const struct ir *event);

/* False says nothing. */
bool shortcut_proves(struct scope *scope, const struct shortcut *shortcut,
                     const struct scene *step);
