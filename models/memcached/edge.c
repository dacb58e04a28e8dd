#include "edge.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { LONGEST_LINE = 1 << 16 };

struct edge {
    FILE *in, *out;
    int number;
    ghost_lock *lock;
    bool closing, noreply;
    const char *next_key; /* of the get in `line`, if it has more */
    char *rest;           /* of `line` */
    char line[LONGEST_LINE];
};

struct edge *edge_open(int socket, int number, ghost_node *environment) {
    struct edge *edge = allocate(sizeof *edge);
    edge->in = fdopen(socket, "r");
    edge->out = fdopen(dup(socket), "w");
    if (!edge->in || !edge->out) {
        perror("memcached_server");
        exit(1);
    }
    edge->number = number;
    edge->lock = ghost_lock_new(environment);
    return edge;
}

void edge_close(struct edge *edge) {
    ghost_lock_free(edge->lock);
    fclose(edge->out);
    fclose(edge->in);
    free(edge);
}

/* Returns false, for there is no command. */
static bool answer_here(struct edge *edge, const char *line) {
    fprintf(edge->out, "%s\r\n", line);
    fflush(edge->out);
    return false;
}

/* After this the stream cannot be followed. */
static bool give_up(struct edge *edge, const char *line) {
    edge->closing = true;
    return answer_here(edge, line);
}

static const char *next_word(struct edge *edge) {
    return strtok_r(NULL, " \r\n", &edge->rest);
}

static bool parse_number(struct edge *edge, long long least, long long most, long long *number) {
    const char *word = next_word(edge);
    char *end;
    if (!word)
        return false;
    *number = strtoll(word, &end, 10);
    return !*end && *number >= least && *number <= most;
}

static bool parse_key(struct edge *edge, struct key *key) {
    const char *word = next_word(edge);
    return word && key_from(word, key);
}

static bool parse_end(struct edge *edge) {
    const char *word = next_word(edge);
    edge->noreply = word && !strcmp(word, "noreply");
    return !word || (edge->noreply && !next_word(edge));
}

/* get KEY... */
static bool parse_get(struct edge *edge, const char *key, struct command *command) {
    command->op = OP_GET;
    edge->noreply = false;
    bool good = key && key_from(key, &command->key);
    edge->next_key = good ? next_word(edge) : NULL;
    return good || answer_here(edge, "CLIENT_ERROR bad command line format");
}

/* set KEY FLAGS EXPIRY LENGTH [noreply], and a line of data */
static bool parse_set(struct edge *edge, struct command *command) {
    long long flags, expiry, length;
    if (!parse_key(edge, &command->key) || !parse_number(edge, 0, UINT32_MAX, &flags) ||
        !parse_number(edge, INT32_MIN, INT32_MAX, &expiry) ||
        !parse_number(edge, 0, LONGEST_VALUE, &length) || !parse_end(edge))
        return give_up(edge, "CLIENT_ERROR bad command line format");
    struct value *value = value_new((uint32_t)flags, (size_t)length);
    if (fread(value->data, 1, value->length, edge->in) != value->length || getc(edge->in) != '\r' ||
        getc(edge->in) != '\n') {
        free(value);
        return give_up(edge, "CLIENT_ERROR bad data chunk");
    }
    command->op = OP_SET;
    command->value = value;
    return true;
}

/* delete KEY [noreply] */
static bool parse_delete(struct edge *edge, struct command *command) {
    command->op = OP_DELETE;
    return (parse_key(edge, &command->key) && parse_end(edge)) ||
           answer_here(edge, "CLIENT_ERROR bad command line format");
}

static bool parse_line(struct edge *edge, struct command *command) {
    if (!fgets(edge->line, sizeof edge->line, edge->in)) {
        edge->closing = true;
        return false;
    }
    if (!strchr(edge->line, '\n'))
        return give_up(edge, "CLIENT_ERROR bad line");
    const char *verb = strtok_r(edge->line, " \r\n", &edge->rest);
    if (!verb)
        return answer_here(edge, "ERROR");
    if (!strcmp(verb, "get"))
        return parse_get(edge, next_word(edge), command);
    if (!strcmp(verb, "set"))
        return parse_set(edge, command);
    if (!strcmp(verb, "delete"))
        return parse_delete(edge, command);
    if (!strcmp(verb, "version"))
        return answer_here(edge, "VERSION 1.0.0");
    edge->closing = !strcmp(verb, "quit");
    return !edge->closing && answer_here(edge, "ERROR");
}

static void begin_step(struct edge *edge) {
    ghost_arg(edge->lock, ghost_int(edge->number));
    ghost_acquire(edge->lock);
    ghost_open_named(edge->lock, GHOST_TUPLE(ghost_str("Client"), ghost_int(edge->number)));
}

bool edge_read(struct edge *edge, struct command *command) {
    command->value = NULL;
    while (!(edge->next_key ? parse_get(edge, edge->next_key, command) : parse_line(edge, command)))
        if (edge->closing)
            return false;
    begin_step(edge);
    ghost_arg(edge->lock, MODEL_COMMAND(command));
    ghost_release(edge->lock, "SendCommand");
    return true;
}

void edge_write(struct edge *edge, const struct key *key, const struct response *response) {
    const struct value *value = response->value;
    begin_step(edge);
    ghost_arg(edge->lock, MODEL_RESPONSE(response));
    ghost_release(edge->lock, "TakeResponse");
    if (value) {
        fprintf(edge->out, "VALUE %s %u %zu\r\n", key->text, value->flags, value->length);
        fwrite(value->data, 1, value->length, edge->out);
        fputs("\r\n", edge->out);
    }
    if (!edge->next_key && !edge->noreply)
        answer_here(edge, value ? "END" : response->status);
}
