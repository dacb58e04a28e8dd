/* Findings in a checkpoint. */
#pragma once

#include "base/archive.h"
#include "finding/ledger.h"

/* For a counted reference, perhaps NULL. Findings that were shared stay so. Nobody is told. */
void finding_archive(struct archive *archive, struct finding **finding);
/* Reading, the ledger has no faults yet; `last_id` only ever rises. */
void ledger_archive(struct archive *archive, struct ledger *ledger);
