#pragma once

#include <stdbool.h>
#include <stddef.h>

/* Whether a peer has shown the secret token. Its time depends only on how much was shown. */
bool token_matches(const char *token, const char *shown, size_t length);
