#include "disk.h"

#include <err.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

int disk_open(const char *path) {
    int disk = open(path, O_RDWR | O_CREAT | O_DSYNC, 0600);
    if (disk < 0)
        err(1, "%s", path);
    return disk;
}

void disk_read(int disk, int64_t index, void *record, size_t size) {
    memset(record, 0, size);
    if (pread(disk, record, size, index * (off_t)size) < 0)
        err(1, "cannot read the state");
}

void disk_write(int disk, int64_t index, const void *record, size_t size) {
    if (pwrite(disk, record, size, index * (off_t)size) != (ssize_t)size)
        err(1, "cannot write the state");
}
