/* The tables and views, and how an older database is brought up to date. */
#pragma once

#include "store/sql.h"

enum { SCHEMA_APPLICATION_ID = 0x67686c6b }; /* "ghlk" */

/* The version that this program writes. */
int64_t schema_version(void);
/* Applies, in one transaction, each step that the database has not had. */
bool schema_migrate(sqlite3 *db, struct error *error);
