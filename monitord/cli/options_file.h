/* Options from the file that --options names, one a line:
 *
 *     spec = Bank.tla          # the operand
 *     listen = unix:bank.sock
 *     fresh                    # or: fresh = true */
#pragma once

#include "cli/command.h"

/* `given` names the options of the command line. They win, but their lines must still be sound. */
bool options_file_read(struct invocation *invocation, const string_list *given,
                       struct error *error);
