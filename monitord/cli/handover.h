/* Loading the libraries for TLS, HTTP and alerts takes longer than a small check. So bin/monitord
 * has only the commands that need none of them, and leaves the rest to a build with every command,
 * in the folder for programs that are not run by hand. */
#pragma once

/* Becomes the whole monitord, with the same arguments. Returns only if it cannot, having said why.
 */
void hand_over(char **arguments);
