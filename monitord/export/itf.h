/* The order that a trial found, in the Informal Trace Format of Apalache and Quint. */
#pragma once

#include "export/trial.h"

#include <stdio.h>

/* The trial has a match, and had `whole_order`. Fails, writing nothing, if no state is known. */
bool itf_write(FILE *stream, const struct trial *trial, struct error *error);
