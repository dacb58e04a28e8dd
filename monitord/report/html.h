/* The web page of dashboards/page, as one file that loads nothing else. */
#pragma once

#include "event/datum.h"

/* Appends the page. With no report it shows the daemon that served it. A report is an object:
 * model, actions, and summary as `check --json` prints it. */
void html_write_page(struct text *out, const struct datum *report);
