/* A connection to a memcached server, on which each request is a section. Values are numbers. */
#ifndef MEMCACHED_CLIENT_SESSION_H
#define MEMCACHED_CLIENT_SESSION_H

#include <ghostlock.h>
#include <stdio.h>

struct session {
    FILE *stream;
    ghost_lock *lock;
    char line[512]; /* the last that was read */
};

/* To that port of 127.0.0.1. False, with errno, if it cannot connect. */
bool session_open(struct session *session, uint16_t port, int timeout_ms, ghost_node *node);
void session_close(struct session *session);

/* Each returns false if no proper response came in time. The session is then of no more use. */
bool session_get(struct session *session, const char *key);
bool session_set(struct session *session, const char *key, int64_t value);
bool session_add(struct session *session, const char *key, int64_t value);
bool session_delete(struct session *session, const char *key);
bool session_increment(struct session *session, const char *key);

#endif
