/* Sends a script to a daemon, so that it reaches the verdict that `check` does. */
#pragma once

#include "replay/channel.h"
#include "replay/script.h"

/* Returns once the daemon has committed everything. */
bool replay_script(struct script *script, const struct destination *destination,
                   struct error *error);
