/* What the library must know of the whole process: its nodes, for fork and for exit. */
#pragma once

#include "ghostlock.h"

/* Held briefly, and across fork. It covers the lists of nodes, locks and guards, and the opening
 * and closing of descriptors, so that a child closes exactly those that are ours. */
void process_lock(void);
void process_unlock(void);

/* With the mutex held. */
void process_add_node(ghost_node *node);
/* Takes the mutex. False once the process is exiting: then the node stays, and must not be freed.
 */
bool process_remove_node(ghost_node *node);

/* A process whose main thread has called pthread_exit ends with its last thread, and couriers must
 * not keep it alive. Each counts itself in and out, and stops once the host has no thread left. */
void process_count_courier(int change);
void process_stop_if_deserted(ghost_node *node);
