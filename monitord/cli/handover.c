#include "cli/handover.h"

#include "cli/console.h"

#include <errno.h>
#include <limits.h>
#include <unistd.h>

void hand_over(char **arguments) {
    char own[PATH_MAX];
    if (!realpath("/proc/self/exe", own) && !(arguments[0] && realpath(arguments[0], own))) {
        console_warn("monitord: cannot tell where it is installed: %s", strerror(errno));
        return;
    }
    struct text whole = {0};
    text_printf(&whole, "%.*s/%s", (int)(strrchr(own, '/') - own), own, WHOLE_MONITORD_FROM_BIN);
    execv(whole.bytes, arguments);
    console_warn("monitord: cannot run its other half, %s: %s", whole.bytes, strerror(errno));
    text_free(&whole);
}
