/* A database in a scratch folder, with a run of `serve` begun in it. */
#pragma once

#include "store/database.h"
#include "store/writer.h"

struct fixture {
    char folder[64], path[128];
    struct database database;
    struct run run;
    struct writer *writer; /* NULL until fixture_commit or fixture_raise needs it */
    struct retention retention;
    struct error error;
};

int fixture_setup(void **state);
int fixture_teardown(void **state);

#define STORE_TEST(test) cmocka_unit_test_setup_teardown(test, fixture_setup, fixture_teardown)

struct writer *fixture_writer(struct fixture *fixture);
/* Notes a new finding with the writer. The caller releases it. */
struct finding *fixture_raise(struct fixture *fixture, uint64_t id, enum finding_kind kind,
                              const char *name);
/* Commits, and waits for the disk. */
void fixture_commit(struct fixture *fixture, struct commit *commit);
/* Runs a query on a connection of its own. */
int64_t fixture_integer(const struct fixture *fixture, const char *sql);
