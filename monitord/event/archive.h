/* Datums and step fields in a checkpoint. Reading, their parts are put in the arena. */
#pragma once

#include "base/archive.h"
#include "event/event.h"

void datum_archive(struct archive *archive, struct datum *datum, struct arena *arena);
void step_fields_archive(struct archive *archive, struct step_fields *fields, struct arena *arena);
