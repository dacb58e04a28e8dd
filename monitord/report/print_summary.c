/* The summary of a run, and the outline of a model, for people. */
#include "report/page.h"
#include "report/phrase.h"
#include "report/report.h"

static void add_figure(struct text *out, const struct datum *object, const char *key,
                       const char *noun, const char *suffix) {
    if (!number_of(object, key))
        return;
    say_after(out, ", ");
    say_count(out, number_of(object, key), noun);
    text_add(out, suffix);
}

static void write_verdict(struct page *page, const struct datum *summary) {
    const char *verdict = string_of(summary, "verdict");
    enum style style = strcmp(verdict, "conforms") == 0    ? STYLE_GOOD
                       : strcmp(verdict, "violation") == 0 ? STYLE_BAD
                                                           : STYLE_WARNING;
    struct text figures = {0};
    say_count(&figures, number_of(summary, "sections"), "section");
    if (number_of(summary, "nodes") > 1)
        add_figure(&figures, summary, "nodes", "node", "");
    if (number_of(summary, "instances") > 1)
        add_figure(&figures, summary, "instances", "instance", "");
    add_figure(&figures, summary, "inferred", "inferred step", "");
    add_figure(&figures, summary, "lost", "event", " lost");
    add_figure(&figures, summary, "unchecked", NULL, " not placed");
    page_write(page, style, verdict, strlen(verdict));
    text_printf(page->out, ": %s\n", figures.bytes);
    text_free(&figures);
}

static int64_t steps_through(const struct datum *coverage, size_t action) {
    const struct datum *steps = &coverage->items[2 * action + 1];
    return steps->kind == DATUM_INT ? steps->integer : 0;
}

static void show_seen_actions(struct page *page, const struct datum *coverage) {
    struct text count = {0};
    int64_t most = 0;
    for (size_t i = 0; i < pairs_of(coverage); i++)
        most = steps_through(coverage, i) > most ? steps_through(coverage, i) : most;
    say_count(&count, most, NULL);
    int width = (int)count.length;
    for (size_t i = 0; i < pairs_of(coverage); i++) {
        if (!steps_through(coverage, i))
            continue;
        text_truncate(&count, 0);
        say_count(&count, steps_through(coverage, i), NULL);
        say_plainly(page_row(page, STYLE_PLAIN), &coverage->items[2 * i]);
        text_printf(page_cell(page, STYLE_PLAIN), "%*s", width, count.bytes);
    }
    text_free(&count);
    page_block(page, "Coverage");
}

static void show_unseen_actions(struct page *page, const struct datum *coverage) {
    enum { FULL_ROW = 56 };
    struct text *row = NULL;
    for (size_t i = 0; i < pairs_of(coverage); i++) {
        if (steps_through(coverage, i))
            continue;
        bool has_room = row && row->length < FULL_ROW;
        if (row)
            text_add(row, has_room ? ", " : ",");
        if (!has_room)
            row = page_row(page, STYLE_WARNING);
        say_plainly(row, &coverage->items[2 * i]);
    }
    page_block(page, "Never taken");
}

/* A wait is counted in the unit of the horizon. */
static void add_wait(struct text *out, const struct datum *obligation, const char *key,
                     const char *words) {
    if (!number_of(obligation, key))
        return;
    text_printf(out, ", %s ", words);
    if (member_of(member_of(obligation, "horizon"), "steps"))
        say_count(out, number_of(obligation, key), "step");
    else
        duration_print(out, number_of(obligation, key));
}

static void show_figures(struct page *page, const struct datum *obligation) {
    struct text *cell =
        page_cell(page, number_of(obligation, "ever_overdue") ? STYLE_WARNING : STYLE_PLAIN);
    say_count(cell, number_of(obligation, "met"), NULL);
    text_add(cell, " met");
    add_wait(cell, obligation, "longest", "the slowest in");
    add_figure(cell, obligation, "pending", NULL, " pending");
    add_wait(cell, obligation, "oldest", "the oldest for");
    add_figure(cell, obligation, "ever_overdue", NULL, " ever overdue");
    add_figure(cell, obligation, "overdue", NULL, " overdue now");
}

static void show_formula(struct page *page, const struct datum *obligation) {
    struct text *cell = page_cell(page, STYLE_PLAIN);
    say_plainly(cell, member_of(obligation, "formula"));
    text_add(cell, items_of(member_of(obligation, "assuming")) ? ", assuming " : "");
    say_list(cell, member_of(obligation, "assuming"));
}

static void show_obligations(struct page *page, const struct datum *list, bool assumptions,
                             void (*show_rest)(struct page *page, const struct datum *obligation)) {
    for (size_t i = 0; i < items_of(list); i++) {
        const struct datum *obligation = &list->items[i];
        if ((strcmp(string_of(obligation, "kind"), "assumption") == 0) != assumptions)
            continue;
        say_plainly(page_row(page, STYLE_PLAIN), member_of(obligation, "name"));
        if (member_of(obligation, "monitored") && !number_of(obligation, "monitored")) {
            text_printf(page_cell(page, STYLE_WARNING), "not monitored: %s",
                        string_of(obligation, "reason"));
            continue;
        }
        struct text *horizon = page_cell(page, STYLE_FAINT);
        text_add(horizon, "within ");
        say_span(horizon, member_of(obligation, "horizon"));
        show_rest(page, obligation);
    }
    page_block(page, assumptions ? "Assumptions" : "Obligations");
}

void report_print_summary(struct text *out, const struct datum *summary, bool colour) {
    struct page page = {.out = out, .colour = colour};
    write_verdict(&page, summary);
    show_seen_actions(&page, member_of(summary, "coverage"));
    show_unseen_actions(&page, member_of(summary, "coverage"));
    show_obligations(&page, member_of(summary, "obligations"), false, show_figures);
    show_obligations(&page, member_of(summary, "obligations"), true, show_figures);
}

static void show_actions(struct page *page, const struct datum *actions) {
    for (size_t i = 0; i < items_of(actions); i++) {
        const struct datum *action = &actions->items[i];
        const struct datum *parameters = member_of(action, "parameters");
        struct text *cell = page_row(page, STYLE_PLAIN);
        text_printf(cell, "%s%s", string_of(action, "name"), items_of(parameters) ? "(" : "");
        say_list(cell, parameters);
        text_add(cell, items_of(parameters) ? ")" : "");
        say_place(page_cell(page, STYLE_FAINT), action);
        if (number_of(action, "environment"))
            text_add(page_cell(page, STYLE_PLAIN), "environment");
        if (member_of(action, "guards"))
            text_printf(page_cell(page, STYLE_PLAIN), "guards %s", string_of(action, "guards"));
    }
    page_block(page, "Actions");
}

void report_print_outline(struct text *out, const struct datum *outline, bool colour) {
    struct page page = {.out = out, .colour = colour};
    const char *name = string_of(outline, "model");
    page_write(&page, STYLE_STRONG, name, strlen(name));
    text_add(out, ": ");
    say_count(out, (int64_t)items_of(member_of(outline, "actions")), "action");
    text_add_char(out, '\n');
    show_actions(&page, member_of(outline, "actions"));
    show_obligations(&page, member_of(outline, "obligations"), false, show_formula);
    show_obligations(&page, member_of(outline, "obligations"), true, show_formula);
    if (member_of(outline, "release_within")) {
        struct text *row = page_row(&page, STYLE_PLAIN);
        text_add(row, "within ");
        duration_print(row, number_of(outline, "release_within"));
        page_block(&page, "Release");
    }
}
