/* Tokens and keys, which come from files so that no list of processes shows them. */
#pragma once

#include "base/error.h"
#include "base/token.h"

/* The whole of a small file. The caller frees it. */
char *secret_read(const char *path, struct error *error);
/* The same without its trailing white space. It must be one line of printable ASCII. */
char *token_read(const char *path, struct error *error);
