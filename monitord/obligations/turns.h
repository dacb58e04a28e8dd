/* In a CLAUSE_IN_TURN only the least value not yet met has an open window. A greater value that is
 * met stays as a duty until its turn comes. */
#pragma once

#include "obligations/instance.h"

void turns_note_met(struct track *track, const struct duty *duty);
/* Hands the turn on as far as it will go. Does nothing for another kind of clause. */
void turns_advance(struct track *track);
