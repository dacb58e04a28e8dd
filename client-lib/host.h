/* What belongs to the host program, and must be left as it was. */
#pragma once

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <unistd.h>

struct host_state {
    int error, cancellation;
};

/* These two surround work on a host's thread that may set errno or meet a cancellation point. A
 * thread that was cancelled there could take the process's mutex with it. */
static inline struct host_state host_save(void) {
    struct host_state state = {.error = errno};
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state.cancellation);
    return state;
}

static inline void host_restore(struct host_state state) {
    pthread_setcancelstate(state.cancellation, NULL);
    errno = state.error;
}

/* Moves a new descriptor off the standard streams' numbers. A host that has closed those may still
 * write to them, or replace them. A failure, -1, passes through. */
static inline int host_spare_streams(int fd) {
    if (fd < 0 || fd > STDERR_FILENO)
        return fd;
    int moved = fcntl(fd, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    close(fd);
    return moved;
}
