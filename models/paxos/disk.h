/* A file of records of one size. A process that cannot use its disk exits. */
#ifndef PAXOS_DISK_H
#define PAXOS_DISK_H

#include <stddef.h>
#include <stdint.h>

int disk_open(const char *path);
/* A record that was never written is zeros. */
void disk_read(int disk, int64_t index, void *record, size_t size);
/* It is durable on return, and whole or absent after a crash if its size divides a sector's. */
void disk_write(int disk, int64_t index, const void *record, size_t size);

#endif
