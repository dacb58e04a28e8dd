/* A frame can put any value in any field. This checks what event.h promises of each. */
#pragma once

#include "event/event.h"

bool event_check_shape(const struct event *event, struct error *error);
