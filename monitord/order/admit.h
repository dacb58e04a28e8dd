/* Within the order stage: follows each node's events in the order that it sent them. */
#pragma once

#include "order/order.h"

/* The event has its place in time, and follows its node's earlier events. Borrows it. */
bool admit(struct order *order, struct section *event, struct error *error);
