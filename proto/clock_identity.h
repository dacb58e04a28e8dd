/* Two processes with the same identity read the same CLOCK_MONOTONIC. */
#pragma once

enum { CLOCK_IDENTITY_SIZE = 96 };

/* The machine's boot and the process's time namespace, as text. Empty if /proc does not say. */
void clock_identity(char identity[CLOCK_IDENTITY_SIZE]);
