#include "clock_identity.h"

#include <fcntl.h>
#include <unistd.h>

enum { BOOT_ID_LENGTH = 36 };

void clock_identity(char identity[CLOCK_IDENTITY_SIZE]) {
    int file = open("/proc/sys/kernel/random/boot_id", O_RDONLY | O_CLOEXEC);
    ssize_t length = file < 0 ? 0 : read(file, identity, BOOT_ID_LENGTH);
    if (file >= 0)
        close(file);
    if (length != BOOT_ID_LENGTH) {
        identity[0] = '\0';
        return;
    }
    identity[length++] = ' ';
    /* A kernel without time namespaces has no such link, and only one clock. */
    ssize_t more =
        readlink("/proc/self/ns/time", identity + length, CLOCK_IDENTITY_SIZE - 1 - length);
    identity[length + (more > 0 ? more : 0)] = '\0';
}
