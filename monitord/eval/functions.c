/* Tuples, records, and the operators on functions. */
#include "eval/compiler.h"
#include "value/print.h"

RUNNER(run_tuple) {
    return sequence_of(fetch_list(code, frame, evaluator), code->count);
}

/* `c` gives the set of field names, and the list is in their order. */
RUNNER(run_record) {
    return function_of(code->c->literal, fetch_list(code, frame, evaluator));
}

RUNNER(run_record_set) {
    return set_product(run_record(code, frame, evaluator));
}

static struct code *compile_record(struct code_place place, const struct ir *node,
                                   code_run *runner) {
    struct code *code = code_new(place, node, runner);
    code->count = node->count / 2;
    code->list = code_list(place, code->count);
    code->slot = take_slots(place, code->count * sizeof(value));
    value *names = arena_alloc(&place.evaluator->arena, code->count * sizeof *names);
    for (uint32_t i = 0; i < code->count; i++)
        names[i] = node->operands[2 * i]->literal;
    value domain = evaluator_share(place.evaluator, set_of(names, code->count));
    code->c = compile_literal(place, node, domain);
    for (uint32_t i = 0; i < code->count; i++) {
        uint32_t rank = 0;
        while (!value_equal(names[rank], node->operands[2 * i]->literal))
            rank++;
        code->list[rank] = compile(place, node->operands[2 * i + 1]);
    }
    return code;
}

RUNNER(run_apply) {
    value function = fetch(code->a, frame, evaluator);
    value key = fetch(code->b, frame, evaluator);
    blame(evaluator, code);
    return function_apply(function, key);
}

RUNNER(run_apply_variable) {
    value key = fetch(code->b, frame, evaluator);
    value function = evaluator->context.now[code->slot];
    if (!function)
        return run(code->a, frame, evaluator); /* fails */
    blame(evaluator, code);
    return function_apply(function, key);
}

/* For r.name and t[2]. `count` is where the key stood last time, which is seldom wrong. */
RUNNER(run_apply_to_literal) {
    value function = fetch(code->a, frame, evaluator), key = code->b->literal;
    const struct object *object = object_of(function);
    if (value_has_form(function, FORM_FLAT_FUNCTION)) {
        const value *keys = object_of(object->slots[object->width])->slots;
        if (code->count < object->width && keys[code->count] == key)
            return object->slots[code->count];
        code->count = 0;
        while (code->count < object->width && keys[code->count] != key)
            code->count++;
    }
    blame(evaluator, code);
    return function_apply(function, key);
}

RUNNER(run_image) {
    if (test(code->a, frame, evaluator))
        return run(code->b, frame, evaluator);
    blame(evaluator, code);
    struct text domain = {0};
    span_quote(&domain, code->node->operands[0]->span);
    char *shown = memcpy(nursery_alloc(domain.length + 1), text_string(&domain), domain.length + 1);
    text_free(&domain);
    value_fail(FAILURE_DOMAIN, "the function is applied to %s, which is outside its domain %s",
               value_brief(frame->slots[code->slot]), shown);
}

struct code *compile_image(struct code_place place, const struct ir *function, uint32_t slot) {
    struct code *code = code_new(place, function, run_image);
    code->slot = slot;
    code->a = compile_membership(place, function->operands[0], slot);
    bind_key(&place, function->binder, BINDING_VALUE)->slot = slot;
    code->b = compile(place, function->operands[1]);
    return code;
}

/* As in TLC, a defined function that is applied is evaluated at that one key: it may be recursive,
 * or undefined elsewhere. */
static struct code *compile_apply(struct code_place place, const struct ir *node) {
    struct term item = term_project((struct term){node, place});
    if (item.node != node)
        return compile(item.place, item.node);
    struct term function = term_resolve((struct term){node->operands[0], place});
    const struct ir *named = function.node;
    if (named->kind == IR_CALL && named->definition->body->kind == IR_FUNCTION &&
        (!named->count || named == node->operands[0]))
        return compile_pointwise(place, node, function);
    if (named->kind != IR_VARIABLE)
        return compile_operator(
            place, node, node->operands[1]->kind == IR_LITERAL ? run_apply_to_literal : run_apply);
    struct code *code = code_new(place, node, run_apply_variable);
    code->slot = named->variable;
    code->a = compile(function.place, named);
    code->b = compile(place, node->operands[1]);
    return code;
}

RUNNER(run_domain) {
    value function = fetch(code->a, frame, evaluator);
    blame(evaluator, code);
    return function_domain(function);
}

RUNNER(run_except) {
    value function = fetch(code->a, frame, evaluator);
    value key = fetch(code->b, frame, evaluator);
    blame(evaluator, code);
    value old = function_find(function, key);
    if (!old)
        return function;
    frame->slots[code->slot] = old;
    value image = fetch(code->c, frame, evaluator);
    blame(evaluator, code);
    return image == old ? function : function_except(function, key, image);
}

static struct code *compile_except(struct code_place place, const struct ir *node) {
    struct code *code = code_new(place, node, run_except);
    code->a = compile(place, node->operands[0]);
    code->b = compile(place, node->operands[1]);
    code->slot = bind_value(&place, node->binder);
    code->c = compile(place, node->operands[2]);
    return code;
}

struct code *compile_function(struct code_place place, const struct ir *node) {
    switch (node->kind) {
    case IR_TUPLE:
        return compile_gathered(place, node, run_tuple);
    case IR_RECORD:
        return compile_record(place, node, run_record);
    case IR_RECORD_SET:
        return compile_record(place, node, run_record_set);
    case IR_APPLY:
        return compile_apply(place, node);
    case IR_DOMAIN:
        return compile_operator(place, node, run_domain);
    default:
        return compile_except(place, node);
    }
}
