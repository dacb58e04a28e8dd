/* The files with which instrumenting a program begins, written from its model. */
#pragma once

#include "base/text.h"
#include "model/model.h"

/* A .mon file that offers a statement for each action and property, all commented out. */
void scaffold_monitor(struct text *out, const struct model *model);

/* A header for C and C++ whose names begin with the prefix; if that is NULL, with the module's. */
void scaffold_header(struct text *out, struct model *model, const char *prefix);
bool scaffold_is_prefix(const char *prefix);
/* Whether the text is just as scaffold_header once wrote it, but for its line ends. */
bool scaffold_header_is_unedited(const struct text *header);
