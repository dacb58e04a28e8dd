/* Advice stands in block comments, and each statement behind a line comment's mark. */
#include "model/loaded.h"
#include "scaffold/scaffold.h"

#include <ctype.h>

/* An infix operator's name can only be written as a string. */
static bool is_plain(const char *label) {
    while (isalnum((unsigned char)*label) || *label == '_' || (*label == '!' && label[1]))
        label++;
    return !*label;
}

static void add_quoted(struct text *out, const char *label) {
    text_add_char(out, '"');
    for (; *label; label++)
        text_printf(out, *label == '\\' ? "\\%c" : "%c", *label);
    text_add_char(out, '"');
}

static void offer(struct text *out, const char *keyword, const char *label) {
    text_printf(out, "\\* %s ", keyword);
    if (is_plain(label))
        text_add(out, label);
    else
        add_quoted(out, label);
}

/* An instance's parameter may have the name of the action's own. */
static bool has_distinct_parameters(const struct action_info *action) {
    for (size_t i = 0; i < action->arity; i++)
        for (size_t j = 0; j < i; j++)
            if (strcmp(action->parameters[i], action->parameters[j]) == 0)
                return false;
    return action->arity > 0;
}

static void offer_guards(struct text *out, const struct action_info *action) {
    offer(out, "ACTION", action->name);
    if (has_distinct_parameters(action)) {
        for (size_t i = 0; i < action->arity; i++)
            text_printf(out, "%s%s", i ? ", " : "(", action->parameters[i]);
        text_add_char(out, ')');
    }
    text_add(out, " GUARDS {");
    add_quoted(out, action->name);
    text_add(out, "}\n");
}

static void offer_obligations(struct text *out, const spec_formulas *properties) {
    if (properties->count)
        text_add(out, "\n(* How soon each property must be met: a duration, or a number of STEPS.\n"
                      "   Without its line, it has the time of --horizon. *)\n");
    const char *last = "";
    VECTOR_EACH(property, properties) {
        if (strcmp(property->name, last) == 0)
            continue;
        last = property->name;
        offer(out, "OBLIGATION", last);
        text_add(out, " WITHIN 60s\n");
    }
}

void scaffold_monitor(struct text *out, const struct model *model) {
    text_printf(out,
                "(* What a monitor needs to know about %s, beyond its .tla and .cfg.\n"
                "   All is optional. To use a statement, move it to column one. *)\n",
                model_name(model));
    text_add(out, "\n(* A section must open its action's guards, and no two threads may have one\n"
                  "   open at once. Actions that exclude each other share a guard. A guard is any\n"
                  "   value, and may use the parameters, as in <<\"Account\", a>>. *)\n");
    for (size_t i = 0; i < model_action_count(model); i++)
        offer_guards(out, model_action(model, i));
    text_add(out,
             "\n(* An action that no node can report, such as the loss of a message, belongs\n"
             "   to the environment. The monitor infers its steps where they are needed. *)\n");
    for (size_t i = 0; i < model_action_count(model); i++) {
        offer(out, "ENVIRONMENT", model_action(model, i)->name);
        text_add_char(out, '\n');
    }
    offer_obligations(out, &model_spec(model)->temporal_properties);
    text_add(out, "\n(* How long a section may stay open. *)\n\\* RELEASE WITHIN 60s\n");
}
