#include "syntax/parse.h"
#include "syntax_target.h"

/* An operand's text lies within its operator's, and can be quoted. */
static void check_spans(const struct ast *node, struct span outer) {
    fuzz_require(outer.start <= node->span.start && node->span.start < node->span.end &&
                 node->span.end <= outer.end && node->depth <= AST_MAX_DEPTH);
    struct text quoted = {0};
    span_quote(&quoted, node->span);
    fuzz_require(quoted.length && !strchr(quoted.bytes, '\n'));
    text_free(&quoted);
    for (size_t i = 0; i < node->args.count; i++)
        check_spans(node->args.items[i], node->span);
}

static bool read_module(struct arena *arena, const struct source *source, struct error *error) {
    const struct ast_module *module = parse_module(arena, source, error);
    for (size_t i = 0; module && i < module->units.count; i++)
        if (module->units.items[i].body)
            check_spans(module->units.items[i].body, module->units.items[i].span);
    return module;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_reader(data, size, read_module);
}
