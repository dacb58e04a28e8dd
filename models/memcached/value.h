/* Keys, values, commands and responses, and how each appears in the model. */
#ifndef MEMCACHED_VALUE_H
#define MEMCACHED_VALUE_H

#include <ghostlock.h>

enum { LONGEST_KEY = 250, LONGEST_VALUE = 1 << 20 };

struct key {
    uint16_t hash;
    char text[LONGEST_KEY + 1];
};

struct value {
    uint32_t flags;
    size_t length;
    char data[];
};

/* A command and a response own their value, which is null where there is none. */
struct command {
    enum op { OP_GET, OP_SET, OP_DELETE } op;
    struct key key;
    struct value *value;
};

struct response {
    const char *status;
    struct value *value;
};

/* Zeroed memory. The process ends if there is none. */
void *allocate(size_t size);
/* False if the text is too long for a key. */
bool key_from(const char *text, struct key *key);
struct value *value_new(uint32_t flags, size_t length);
struct value *value_copy(const struct value *value);

/* In the model a value is a short string: its flags, and its text or else a hash of that. */
struct label {
    char text[48];
};
struct label value_label(const struct value *value);
extern const char *const op_names[3];

/* These are macros since a ghost value borrows its parts, which live to the end of the call. */
#define MODEL_KEY(key) GHOST_TUPLE(ghost_int((key)->hash), ghost_str((key)->text))
#define MODEL_VALUE(value) ((value) ? ghost_str(value_label(value).text) : ghost_null())
#define MODEL_COMMAND(command)                                                                     \
    GHOST_RECORD(ghost_str("op"), ghost_str(op_names[(command)->op]), ghost_str("key"),            \
                 MODEL_KEY(&(command)->key), ghost_str("value"), MODEL_VALUE((command)->value))
#define MODEL_RESPONSE(response)                                                                   \
    GHOST_RECORD(ghost_str("status"), ghost_str((response)->status), ghost_str("value"),           \
                 MODEL_VALUE((response)->value))

#endif
