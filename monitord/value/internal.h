/* What the files of this stage share, and no other stage needs. */
#pragma once

#include "value/sequence.h"

#include <string.h>

/* Under AddressSanitizer each object is a block of its own, freed at once, so that any use after a
 * rewind or a release, or past its end, shows. */
#if defined(__SANITIZE_ADDRESS__)
#define WATCHED_BY_SANITIZER true
#elif defined(__has_feature)
#define WATCHED_BY_SANITIZER __has_feature(address_sanitizer)
#else
#define WATCHED_BY_SANITIZER false
#endif

/* A temporary with room for `words` words, which the caller fills. */
static inline struct object *object_new(enum form form, size_t width, size_t words) {
    struct object *object = nursery_alloc(sizeof *object + words * sizeof(value));
    *object = (struct object){.form = form, .width = (uint8_t)width};
    return object;
}

/* For the few words of one object, a loop beats a call of memcpy. */
static inline void copy_values(value *to, const value *from, size_t count) {
    for (size_t i = 0; i < count; i++) {
        to[i] = from[i];
        __asm__(""); /* keeps the compiler from making the call after all */
    }
}

/* The words after the header of a long string or model value. */
static inline size_t string_words(size_t length) {
    return 1 + length / sizeof(value) + 1;
}

static inline bool is_text(const struct object *object) {
    return object->form == FORM_LONG_STRING || object->form == FORM_LONG_MODEL;
}

/* `text` is a long string or model value. Its last word is padded with zeros. */
static inline bool equals_text(const struct object *object, const struct object *text) {
    if (object->form != text->form)
        return false;
    for (size_t i = 0, words = string_words(text->slots[0]); i < words; i++)
        if (object->slots[i] != text->slots[i])
            return false;
    return true;
}

static inline bool find_text(const struct object *flat, const struct object *text, size_t *index) {
    for (*index = 0; *index < flat->width; ++*index)
        if (value_is_object(flat->slots[*index]) &&
            equals_text(object_of(flat->slots[*index]), text))
            return true;
    return false;
}

/* How many words follow the header, and how many of the first of those are values. */
size_t object_words(const struct object *object);
size_t value_slots(const struct object *object);
/* A kept object whose words are zero. */
struct object *heap_new(const struct object *header, size_t words);

/* Frees the block, which came from must_alloc, when a temporary made now would end. */
void nursery_hold(void *block, size_t size);
size_t nursery_bytes(void);
void heap_free_spares(void);
/* Fails if holding `more` bytes would pass the limit. */
void check_memory(size_t more);

/* Each recursion over the nesting of values stands between these two. */
extern _Thread_local unsigned value_depth;
_Noreturn void fail_too_deep(void);

static inline void descend(void) {
    if (++value_depth > VALUE_MAX_DEPTH)
        fail_too_deep();
}

static inline void ascend(void) {
    value_depth--;
}

/* Fails if a collection of that many items may not be built. */
void check_built_size(size_t count);

static inline int compare_numbers(uint64_t a, uint64_t b) {
    return (a > b) - (a < b);
}

/* value_compare, without a call for two scalars of one kind. */
static inline int compare_inline(value a, value b) {
    if (a & b & 1)
        return ((int64_t)a > (int64_t)b) - ((int64_t)a < (int64_t)b);
    if (a == b || ((a & TAG_MASK) && !((a ^ b) & TAG_MASK)))
        return compare_numbers(a, b);
    return value_compare(a, b);
}

/* Sets */

static inline struct object *as_set(value v) {
    if (!value_is_set(v))
        value_fail_kind("a set", v);
    return object_of(v);
}

static inline bool is_enumerated(const struct object *set) {
    return set->form == FORM_FLAT_SET || set->form == FORM_TREE_SET;
}

/* The rope that holds an enumerated set's members. */
static inline const struct object *members_of(const struct object *set) {
    return set->form == FORM_TREE_SET ? object_of(set->slots[0]) : set;
}

/* Whether a range or an enumerated set is the non-empty low..high. */
bool set_is_interval(const struct object *set, int64_t *low, int64_t *high);
/* Whether a range or an enumerated set has the member. Either way, how many sort before it. */
bool set_locate(const struct object *set, value member, size_t *index);
/* Merges two ascending arrays and returns the count. `to` may end where `b` ends, or before. */
size_t merge_distinct(const value *a, size_t a_count, const value *b, size_t b_count, value *to);
value set_insert_at(const struct object *enumerated, size_t index, value member);
value set_remove_at(const struct object *enumerated, size_t index);

/* Functions */

const struct object *build_function(value v);

/* A lazy function is built, or that fails. */
static inline const struct object *as_built_function(value v) {
    return value_is_function(v) && !function_is_lazy(v) ? object_of(v) : build_function(v);
}

/* The rope that holds a built function's images. */
static inline const struct object *images_of(const struct object *function) {
    return function->form == FORM_TREE_FUNCTION ? object_of(function->slots[0]) : function;
}

static inline bool is_rope(const struct object *object) {
    return object->form == FORM_LEAF || object->form == FORM_BRANCH;
}

/* The domain of a built function that is not itself a rope. */
static inline value keys_of(const struct object *function) {
    return function->slots[function->form == FORM_FLAT_FUNCTION ? function->width : 1];
}

enum { RULE_DOMAIN, RULE_CAPTURED, RULE_EXCEPTIONS, RULE_SLOTS };

struct rule_code {
    value (*apply)(void *context, value captured, value argument);
    void *context;
};

enum { RULE_WORDS = RULE_SLOTS + sizeof(struct rule_code) / sizeof(value) };

static inline const struct rule_code *rule_code_of(const struct object *function) {
    return (const struct rule_code *)(function->slots + RULE_SLOTS);
}

static inline bool same_code(const struct rule_code *a, const struct rule_code *b) {
    return a->apply == b->apply && a->context == b->context;
}
