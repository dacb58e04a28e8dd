/* Drives the alerts of a keeper's publisher with the daemon's clocks, commits and log. */
#pragma once

#include "serve/doors.h"
#include "serve/keeper.h"

/* After keeper_open, and before its first commit. */
bool alerting_start(struct keeper *keeper, const struct doors *doors, struct error *error);
void alerting_take_turn(struct keeper *keeper);
/* After the last finding: gives the destinations that are working a moment to hear of it. */
void alerting_finish(struct keeper *keeper);
