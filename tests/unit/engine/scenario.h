/* For tests that tell one story each: a rig that owns its model, and short ways to write lines. */
#pragma once

#include "rig.h"
#include "testing.h"

/* A whole section of the register. */
#define ACT(node, action, args, acquire, release)                                                  \
    "{'node':'" node "','action':'" action "','args':[" args "],'acquire':" #acquire               \
    ",'release':" #release "}\n"
#define TICK(node, time) "{'type':'tick','node':'" node "','time':" #time "}\n"

/* The rig of the running test, which scenario_end frees. */
struct rig *scenario(void **state, const char *model, const char *monitor,
                     struct engine_options options);
int scenario_end(void **state);

#define SCENARIO(test) cmocka_unit_test_teardown(test, scenario_end)

#define assert_verdict(rig, actual, expected)                                                      \
    do {                                                                                           \
        enum verdict given = (actual);                                                             \
        if (given != (expected))                                                                   \
            rig_print_findings(rig);                                                               \
        assert_int_equal(given, expected);                                                         \
    } while (0)

/* The text of a string field of the finding's detail, or "". */
const char *detail_text(const struct finding *finding, const char *key);
