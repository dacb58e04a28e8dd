#include "net/secret.h"

#include "wire_format.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum { LARGEST_SECRET = 1 << 18, LONGEST_TOKEN = 1024 };

char *secret_read(const char *path, struct error *error) {
    FILE *file = fopen(path, "re");
    if (!file) {
        error_set(error, "%s: %s", path, strerror(errno));
        return NULL;
    }
    char *secret = must_zalloc(LARGEST_SECRET + 1);
    size_t length = fread(secret, 1, LARGEST_SECRET, file);
    if (ferror(file) || length == LARGEST_SECRET || strlen(secret) != length) {
        error_set(error, "%s: %s", path,
                  ferror(file) ? strerror(errno) : "this is no short text in UTF-8");
        free(secret);
        secret = NULL;
    }
    fclose(file);
    return secret;
}

char *token_read(const char *path, struct error *error) {
    char *token = secret_read(path, error);
    if (!token)
        return NULL;
    size_t length = wire_trim_token(token, strlen(token)), printable = 0;
    token[length] = '\0';
    while (token[printable] >= ' ' && token[printable] <= '~')
        printable++;
    if (length && length <= LONGEST_TOKEN && printable == length)
        return token;
    error_set(error, "%s: a token must be one line of 1 to %d printable ASCII characters", path,
              LONGEST_TOKEN);
    free(token);
    return NULL;
}
