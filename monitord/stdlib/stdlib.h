/* The modules that need no file. docs/modules.md lists them. */
#pragma once

#include "ir/library.h"

extern const struct library standard_library;
