/* Opens a file as our database, or says why it is not one. */
#pragma once

#include "store/sql.h"

enum database_use {
    DATABASE_READ,     /* beside a running daemon, and changing nothing */
    DATABASE_ANNOTATE, /* beside a running daemon */
    DATABASE_OWN,      /* creates or migrates it, and keeps any other owner out */
};

struct database {
    sqlite3 *db;
    int lock;       /* the owner's open file, or -1 */
    bool is_frozen; /* it is read as it stands, and will show no later change */
};

/* A file that is refused is left as it was. The error names the path. */
bool database_open(struct database *database, const char *path, enum database_use use,
                   struct error *error);
void database_close(struct database *database);
