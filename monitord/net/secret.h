/* Tokens and keys, which come from files so that no list of processes shows them. */
#pragma once

#include "base/error.h"

/* The whole of a small file. The caller frees it. */
char *secret_read(const char *path, struct error *error);
/* The same without its trailing white space. It must be one line of printable ASCII. */
char *token_read(const char *path, struct error *error);
/* Takes a time that says nothing of how much of `shown` is right. */
bool token_matches(const char *token, const char *shown, size_t length);
