#include "jobs.h"

static const char model[] =
    "VARIABLES open, done, ticks, up, mail\n"
    "vars == <<open, done, ticks, up, mail>>\n"
    "Init == open = {} /\\ done = {} /\\ ticks = 0 /\\ up = FALSE /\\ mail = {}\n"
    "Submit(j) == j \\notin open /\\ open' = open \\cup {j} /\\ UNCHANGED <<done, ticks, up, "
    "mail>>\n"
    "Finish(j) == /\\ j \\in open /\\ open' = open \\ {j} /\\ done' = done \\cup {j}\n"
    "             /\\ UNCHANGED <<ticks, up, mail>>\n"
    "Cancel(j) == j \\in open /\\ open' = open \\ {j} /\\ UNCHANGED <<done, ticks, up, mail>>\n"
    "Tick == ticks' = ticks + 1 /\\ UNCHANGED <<open, done, up, mail>>\n"
    "Flip == up' = ~up /\\ UNCHANGED <<open, done, ticks, mail>>\n"
    "Letter(c, j) == [from |-> c, id |-> j]\n"
    "Post(c, j) == mail' = mail \\cup {Letter(c, j)} /\\ UNCHANGED <<open, done, ticks, up>>\n"
    "Read(c, j) == /\\ Letter(c, j) \\in mail /\\ mail' = mail \\ {Letter(c, j)}\n"
    "              /\\ UNCHANGED <<open, done, ticks, up>>\n"
    "Next == \\/ Tick \\/ Flip\n"
    "        \\/ \\E j \\in Nat : Submit(j) \\/ Finish(j) \\/ Cancel(j)\n"
    "        \\/ \\E c \\in Nat, j \\in Nat : Post(c, j) \\/ Read(c, j)\n"
    "Work == \\E j \\in open : Finish(j)\n";

bool jobs_load(struct rig *rig, const char *definitions, const char *conjuncts, const char *config,
               const char *monitor) {
    struct text body = {0}, whole_config = {0};
    text_printf(&body, "%s%s\nSpec == Init /\\ [][Next]_vars %s", model, definitions, conjuncts);
    text_printf(&whole_config, "SPECIFICATION Spec\n%s", config);
    bool is_loaded = rig_load(rig, text_string(&body), text_string(&whole_config), monitor);
    text_free(&body);
    text_free(&whole_config);
    return is_loaded;
}

void jobs_watch(struct rig *rig, const char *formula, const char *horizon) {
    struct arena arena = {0};
    jobs_load(rig, arena_printf(&arena, "F == %s", formula), "", "",
              arena_printf(&arena, "OBLIGATION F WITHIN %s", horizon));
    arena_free(&arena);
    rig_begin(rig, 0);
}

void check_examples(const char *formula, const char *horizon, const struct example *examples) {
    struct rig rig;
    jobs_watch(&rig, formula, horizon);
    for (; examples->script; examples++) {
        rig_begin(&rig, 0);
        rig_run(&rig, examples->script);
        if (strcmp(rig_findings(&rig), examples->findings) != 0)
            fail_msg("%s within %s, on %s: expected \"%s\", found \"%s\"", formula, horizon,
                     examples->script, examples->findings, rig_findings(&rig));
    }
    rig_close(&rig);
}
