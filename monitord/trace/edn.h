/* EDN, Clojure's data notation, read as the plain JSON document that says the same. A keyword, a
 * symbol or a character is a string, a list is an array, and a tagged element is just the element.
 * A set is a #set, and a map is an object if all its keys are strings and else a #map. */
#pragma once

#include "base/error.h"
#include "event/datum.h"

/* Reads one element from *at, which moves past it. */
bool edn_parse(const char **at, const char *end, struct arena *arena, struct datum *document,
               struct error *error);
