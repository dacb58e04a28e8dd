/* Within the replay stage: puts a script's letters in order, with stamps and watermarks. */
#pragma once

#include "replay/script.h"

void schedule_script(struct script *script, nanos start, nanos skew);
