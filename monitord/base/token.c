#include "base/token.h"

#include <string.h>

bool token_matches(const char *token, const char *shown, size_t length) {
    size_t own = strlen(token);
    volatile size_t difference = own ^ length;
    for (size_t i = 0; i < length; i++)
        difference |= (unsigned char)(shown[i] ^ token[i % (own + 1)]);
    return !difference;
}
