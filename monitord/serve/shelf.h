/* The latest findings of a daemon that has no database, so that its page can show them. It is the
 * checking thread's. */
#pragma once

#include "finding/finding.h"
#include "store/query.h"

struct shelf;

struct shelf *shelf_new(void);
void shelf_free(struct shelf *shelf);

/* Retains the finding. For a new one the oldest makes room. */
void shelf_note(struct shelf *shelf, struct finding *finding, bool is_new);
/* As query_findings with a limit. Nothing here is acknowledged, or of any run. */
bool shelf_find(const struct shelf *shelf, const struct filter *filter, uint64_t limit,
                finding_taker *take, void *context, struct error *error);
