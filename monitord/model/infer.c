/* A definition is gone through afresh at each call, so that a general helper does not mix the
 * shapes of its callers. What cannot be followed is wild. */
#include "model/infer.h"

#include "base/hash.h"

#include <string.h>

/* The nodes that one expression may cost. */
enum { FUEL = 200000 };

static struct shape **named(struct inference *inference, const void *name) {
    uint64_t hash = hash_word((uintptr_t)name);
    struct shape **place = table_find(&inference->names, hash, NULL, NULL);
    if (!place) {
        place = arena_zalloc(&inference->arena, sizeof *place);
        table_add(&inference->names, hash, place);
    }
    return place;
}

static struct shape *fresh(struct inference *inference, unsigned kinds) {
    inference->vocabulary->has_namesakes |= kinds & SHAPE_NAMESAKE;
    return shape_new(&inference->arena, kinds);
}

struct shape *infer_binder(struct inference *inference, const struct ir_binder *binder) {
    struct shape **place = named(inference, binder);
    if (!*place)
        *place = fresh(inference, 0);
    return *place;
}

static struct shape *member(struct inference *inference, struct shape *set) {
    return shape_add_member(&inference->arena, set);
}

static struct shape *key(struct inference *inference, struct shape *function) {
    return shape_add_key(&inference->arena, function);
}

static struct shape *image(struct inference *inference, struct shape *function) {
    return shape_add_image(&inference->arena, function);
}

static struct shape *set_with(struct inference *inference, struct shape *members) {
    struct shape *set = fresh(inference, SHAPE_SET);
    shape_unify(member(inference, set), members);
    return set;
}

static struct shape *function_with(struct inference *inference, struct shape *keys,
                                   struct shape *images) {
    struct shape *function = fresh(inference, SHAPE_FUNCTION);
    shape_unify(key(inference, function), keys);
    shape_unify(image(inference, function), images);
    return function;
}

static struct shape *of_constant(struct inference *inference, value constant);

static struct shape *field(struct inference *inference, struct shape *function, value name) {
    shape_unify(key(inference, function), of_constant(inference, name));
    return shape_add_field(&inference->arena, function, name);
}

static struct shape *of_string(struct inference *inference, value string) {
    struct string_buffer buffer;
    size_t length;
    const char *bytes = value_bytes(string, &buffer, &length);
    bool namesake = vocabulary_model_value(inference->vocabulary, bytes, length);
    return fresh(inference, namesake ? SHAPE_STRING | SHAPE_NAMESAKE : SHAPE_STRING);
}

static struct shape *of_constant_set(struct inference *inference, value set) {
    if (set_shape(set) != SET_ENUMERATED)
        return set_with(inference, set_shape(set) == SET_RANGE ? fresh(inference, SHAPE_INT)
                                                               : shape_wild(&inference->arena));
    struct shape *members = fresh(inference, 0);
    struct value_iterator each = set_iterate(set);
    for (value item; (item = iterator_next(&each));)
        shape_unify(members, of_constant(inference, item));
    return set_with(inference, members);
}

static struct shape *of_constant(struct inference *inference, value constant) {
    switch (value_kind(constant)) {
    case VALUE_MODEL:
        return fresh(inference, SHAPE_MODEL);
    case VALUE_BOOL:
        return fresh(inference, SHAPE_BOOL);
    case VALUE_INT:
        return fresh(inference, SHAPE_INT);
    case VALUE_STRING:
        return of_string(inference, constant);
    case VALUE_SET:
        return of_constant_set(inference, constant);
    default:
        return constant == VALUE_EMPTY_SEQUENCE ? fresh(inference, SHAPE_FUNCTION)
                                                : shape_wild(&inference->arena);
    }
}

static struct shape *infer(struct inference *inference, const struct ir *node);

static struct shape *operand(struct inference *inference, const struct ir *node, size_t index) {
    return infer(inference, node->operands[index]);
}

/* The operands from `first`, `stride` apart, as one shape. */
static struct shape *alike(struct inference *inference, const struct ir *node, size_t first,
                           size_t stride) {
    struct shape *shape = fresh(inference, 0);
    for (size_t i = first; i < node->count; i += stride)
        shape_unify(shape, operand(inference, node, i));
    return shape;
}

static struct shape *unrelated(struct inference *inference, const struct ir *node, unsigned kinds) {
    for (size_t i = 0; i < node->count; i++)
        operand(inference, node, i);
    return fresh(inference, kinds);
}

static struct shape *of_call(struct inference *inference, const struct ir *node) {
    const struct ir_definition *callee = node->definition;
    struct shape **under_way = named(inference, callee);
    struct shape **arguments = nursery_alloc(node->count * sizeof *arguments);
    for (size_t i = 0; i < node->count; i++)
        arguments[i] = operand(inference, node, i);
    for (size_t i = 0; i < node->count; i++) {
        struct shape **parameter = named(inference, callee->parameters[i]);
        *parameter = *under_way ? shape_unify(*parameter, arguments[i]) : arguments[i];
    }
    if (*under_way)
        return *under_way;
    struct shape *result = *under_way = fresh(inference, 0);
    result = shape_unify(result, infer(inference, callee->body));
    *under_way = NULL;
    return result;
}

/* A signature has a letter for each operand, then for the result: x and y are any values, X is a
 * set of x, q a sequence of x, Q a set of q, f a function from x to y, c is x as a string or a
 * sequence, i an integer, b a Boolean, t any string, and - is anything else. */
static const struct {
    const char *name, *signature;
} signatures[] = {
    {"Append", "qxq"},  {"Head", "qx"},     {"Tail", "qq"},        {"Len", "-i"},
    {"\\o", "ccc"},     {"SubSeq", "ciic"}, {"SelectSeq", "q-q"},  {"Seq", "XQ"},
    {":>", "xyf"},      {"@@", "fff"},      {"Cardinality", "Xi"}, {"IsFiniteSet", "Xb"},
    {"ToString", "-t"}, {"ToSet", "qX"},    {"SetToSeq", "Xq"},    {"Last", "qx"},
    {"Front", "qq"},    {"Reverse", "qq"},  {"RemoveAt", "qiq"},   {"Max", "Xx"},
    {"Min", "Xx"},      {"SortSeq", "q-q"}, {"IsPrefix", "xxb"},   {"Contains", "qxb"},
    {"Print", "-xx"},   {"PrintT", "-b"},   {"Assert", "--b"},     {"TLCEval", "xx"},
    {"EmptyBag", "f"},  {"SetToBag", "Xf"}, {"BagToSet", "fX"},    {"(+)", "fff"},
    {"(-)", "fff"},     {"\\oplus", "fff"}, {"\\ominus", "fff"},   {"BagIn", "xfb"},
};

static struct shape *of_letter(struct inference *inference, char letter, struct shape *x,
                               struct shape *y) {
    switch (letter) {
    case 'x':
        return x;
    case 'c':
        shape_unify(key(inference, x), fresh(inference, SHAPE_INT));
        image(inference, x);
        return x;
    case 'y':
        return y;
    case 'X':
        return set_with(inference, x);
    case 'q':
        return function_with(inference, fresh(inference, SHAPE_INT), x);
    case 'Q':
        return set_with(inference, of_letter(inference, 'q', x, y));
    case 'f':
        return function_with(inference, x, y);
    case 't':
        return fresh(inference, SHAPE_STRING | SHAPE_NAMESAKE);
    default:
        return fresh(inference, letter == 'i' ? SHAPE_INT : letter == 'b' ? SHAPE_BOOL : 0);
    }
}

static struct shape *of_native(struct inference *inference, const struct ir *node) {
    for (size_t i = 0; i < COUNT_OF(signatures); i++) {
        const char *signature = signatures[i].signature;
        if (strcmp(signatures[i].name, node->native->name) != 0 ||
            strlen(signature) != node->count + 1)
            continue;
        struct shape *x = fresh(inference, 0), *y = fresh(inference, 0);
        for (size_t j = 0; j < node->count; j++)
            shape_unify(of_letter(inference, signature[j], x, y), operand(inference, node, j));
        return of_letter(inference, signature[node->count], x, y);
    }
    unrelated(inference, node, 0);
    return shape_wild(&inference->arena);
}

static struct shape *of_binding(struct inference *inference, const struct ir *node) {
    struct shape *domain = operand(inference, node, 0);
    struct shape *bound = *named(inference, node->binder) = member(inference, domain);
    struct shape *body = operand(inference, node, 1);
    switch (node->kind) {
    case IR_CHOOSE:
        return bound;
    case IR_SET_FILTER:
        return domain;
    case IR_SET_MAP:
        return set_with(inference, body);
    case IR_FUNCTION:
        return function_with(inference, bound, body);
    default:
        return fresh(inference, SHAPE_BOOL);
    }
}

static struct shape *applied(struct inference *inference, struct shape *function,
                             const struct ir *index) {
    if (index->kind == IR_LITERAL && !value_is_set(index->literal))
        return field(inference, function, index->literal);
    shape_unify(key(inference, function), infer(inference, index));
    return image(inference, function);
}

static struct shape *of_except(struct inference *inference, const struct ir *node) {
    struct shape *function = operand(inference, node, 0);
    struct shape *old = applied(inference, function, node->operands[1]);
    *named(inference, node->binder) = old;
    shape_unify(old, operand(inference, node, 2));
    return function;
}

/* A tuple or a record, or with `of_sets` a member of a product or of a set of records. */
static struct shape *of_fields(struct inference *inference, const struct ir *node, bool of_sets) {
    bool is_named = node->kind == IR_RECORD || node->kind == IR_RECORD_SET;
    struct shape *function = fresh(inference, SHAPE_FUNCTION);
    for (size_t i = is_named; i < node->count; i += 1 + is_named) {
        struct shape *part = operand(inference, node, i);
        value name = is_named ? node->operands[i - 1]->literal : value_int((int64_t)i + 1);
        shape_unify(field(inference, function, name), of_sets ? member(inference, part) : part);
    }
    return function;
}

static struct shape *of_case(struct inference *inference, const struct ir *node) {
    struct shape *arms = alike(inference, node, 1, 2);
    for (size_t i = 0; i < node->count; i += 2) {
        struct shape *guard = operand(inference, node, i);
        if (i + 1 == node->count)
            shape_unify(arms, guard);
    }
    return arms;
}

static struct shape *of_set_operator(struct inference *inference, const struct ir *node) {
    switch (node->kind) {
    case IR_POWER_SET:
        return set_with(inference, operand(inference, node, 0));
    case IR_BIG_UNION:
        return member(inference, operand(inference, node, 0));
    case IR_SET:
        return set_with(inference, alike(inference, node, 0, 1));
    case IR_PRODUCT:
    case IR_RECORD_SET:
        return set_with(inference, of_fields(inference, node, true));
    case IR_FUNCTION_SET: {
        struct shape *keys = member(inference, operand(inference, node, 0));
        struct shape *images = member(inference, operand(inference, node, 1));
        return set_with(inference, function_with(inference, keys, images));
    }
    case IR_STRING_SET:
        return set_with(inference, fresh(inference, SHAPE_STRING | SHAPE_NAMESAKE));
    case IR_NAT:
    case IR_INT:
    case IR_RANGE:
        return set_with(inference, unrelated(inference, node, SHAPE_INT));
    default:
        return shape_unify(fresh(inference, SHAPE_SET), alike(inference, node, 0, 1));
    }
}

static struct shape *of_operator(struct inference *inference, const struct ir *node) {
    if (node->kind == IR_EQUAL || node->kind == IR_NOT_EQUAL || node->kind == IR_SUBSETEQ) {
        alike(inference, node, 0, 1);
        return fresh(inference, SHAPE_BOOL);
    }
    if (node->kind == IR_IN || node->kind == IR_NOT_IN) {
        struct shape *element = operand(inference, node, 0);
        shape_unify(element, member(inference, operand(inference, node, 1)));
        return fresh(inference, SHAPE_BOOL);
    }
    if ((node->kind >= IR_UNION && node->kind <= IR_STRING_SET) || node->kind == IR_RANGE)
        return of_set_operator(inference, node);
    bool is_arithmetic = node->kind >= IR_ADD && node->kind <= IR_NEGATE;
    return unrelated(inference, node, is_arithmetic ? SHAPE_INT : SHAPE_BOOL);
}

static struct shape *infer(struct inference *inference, const struct ir *node) {
    if (!inference->fuel)
        return shape_wild(&inference->arena);
    inference->fuel--;
    switch (node->kind) {
    case IR_LITERAL:
        return of_constant(inference, node->literal);
    case IR_VARIABLE:
        return inference->variables[node->variable];
    case IR_BOUND:
        return infer_binder(inference, node->binder);
    case IR_CALL:
        return of_call(inference, node);
    case IR_NATIVE:
        return of_native(inference, node);
    case IR_CALL_PARAMETER:
    case IR_OPERATOR:
    case IR_UNSUPPORTED:
        return shape_wild(&inference->arena);
    case IR_LET:
    case IR_PRIME:
        return operand(inference, node, 0);
    case IR_EXCEPT:
        return of_except(inference, node);
    case IR_IF:
        operand(inference, node, 0);
        return alike(inference, node, 1, 1);
    case IR_CASE:
        return of_case(inference, node);
    case IR_TUPLE:
    case IR_RECORD:
        return of_fields(inference, node, false);
    case IR_APPLY:
        return applied(inference, operand(inference, node, 0), node->operands[1]);
    case IR_DOMAIN:
        return set_with(inference, key(inference, operand(inference, node, 0)));
    default:
        return ir_binds(node) ? of_binding(inference, node) : of_operator(inference, node);
    }
}

struct shape *infer_shape(struct inference *inference, const struct ir *node) {
    inference->fuel = FUEL;
    return infer(inference, node);
}

void inference_begin(struct inference *inference, const struct spec *spec) {
    VECTOR_EACH(literal, &spec->literals)
        vocabulary_learn(inference->vocabulary, *literal);
    VECTOR_EACH(literal, &spec->literals)
        of_constant(inference, *literal); /* also those within a LAMBDA may be namesakes */
    size_t count = spec->variables.count;
    inference->variables = arena_alloc(&inference->arena, count * sizeof *inference->variables);
    for (size_t i = 0; i < count; i++)
        inference->variables[i] = fresh(inference, 0);
}

void inference_free(struct inference *inference) {
    table_free(&inference->names);
    arena_free(&inference->arena);
}
