/* The socket's edge: it speaks the text protocol, and reports what crosses it as the steps of the
 * environment. So the clients need no instrumentation. */
#ifndef MEMCACHED_EDGE_H
#define MEMCACHED_EDGE_H

#include "value.h"

struct edge;

/* Takes over the socket, as the model's connection `number`. */
struct edge *edge_open(int socket, int number, ghost_node *environment);
void edge_close(struct edge *edge);

/* Waits for the next command. False once the client has gone. A get of several keys is one command
 * for each. What the model does not know (version, quit, a malformed line) is dealt with here. */
bool edge_read(struct edge *edge, struct command *command);
/* Answers the command that was read last. */
void edge_write(struct edge *edge, const struct key *key, const struct response *response);

#endif
