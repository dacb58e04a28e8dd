/* Within the order stage: puts what a node reported to the model. */
#pragma once

#include "order/order.h"

bool is_ignored(const struct order *order, const struct step_fields *fields);
/* Gives the section its step, if the model has anything to check. */
bool prepare_step(struct order *order, struct section *section, struct error *error);
/* Whether prepare_step will accept the event, as far as that can be told from it alone. */
bool check_step_fields(struct order *order, const struct event *event, struct error *error);
