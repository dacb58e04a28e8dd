/* One model at a time, loaded from text, and steps written as JSON with ' for ". */
#pragma once

#include "model/explain.h"
#include "model/loaded.h"
#include "testing.h"

extern struct model *model;
extern struct arena arena; /* emptied after each test */
extern struct error error;

/* Frees the model, and every state and step made here. */
int teardown(void **state);
#define model_test(name) cmocka_unit_test_teardown(name, teardown)

/* `body` is the module M, which extends the standard modules. `config` follows "INIT Init NEXT
 * Next"; it and `monitor` may be NULL. */
bool try_load(const char *body, const char *config, const char *monitor);
void load(const char *body, const char *config, const char *monitor);
/* One of tests/cases/models. */
void load_case(const char *name);

struct datum parse(const char *json);
/* NULL, with `error` set, if the step is refused. `type` may be "init", "sync" or "unknown". */
struct step *try_step(const char *json);
struct step *step(const char *json);
/* Owned by the fixture. */
struct state *hold(struct state *state);
struct state *initial(void);
/* From a snapshot of every variable. */
struct state *given(const char *json);
/* The one successor. */
struct state *after(struct state *before, const char *json);

/* "x=1 y={2}" */
const char *show_state(const struct state *state);
const char *show_datum(struct datum datum);
/* Takes over the list. The states with " | " between, then "?" for STEP_NEEDS_VALUE, "!" for
 * STEP_FAILED or "..." for STEP_CUT_SHORT. */
const char *show_successors(successor_list *list, enum step_result result);
const char *successors(struct state *before, const char *json);

/* A seeded number below the bound. */
unsigned draw(uint64_t *seed, unsigned bound);

#define assert_leads(before, json, expected) assert_string_equal(successors(before, json), expected)

#define assert_says(text, part)                                                                    \
    do {                                                                                           \
        const char *said = (text);                                                                 \
        if (!strstr(said, part))                                                                   \
            fail_msg("\"%s\" is not in \"%s\"", part, said);                                       \
    } while (0)
