/* Hashes. The items of a collection are the coefficients of a polynomial, evaluated modulo a prime.
 * That sum does not depend on how a rope is divided, and a branch gets it from its children's. A
 * leaf or a branch remembers the bare sum; every other object remembers its finished hash. */
#include "base/hash.h"
#include "value/lazy.h"
#include "value/rope.h"

__extension__ typedef unsigned __int128 uint128;

#define PRIME (((uint64_t)1 << 61) - 1)

/* Powers, from the 0th, of the point of evaluation, which is a primitive root. */
static const uint64_t POWERS[FLAT_MAX + 1] = {
    0x0000000000000001, 0x1b873593cc9e2d56, 0x0c5c8c76e03cfc75, 0x1e7596015c9e1603,
    0x01a1f1334c178d2e, 0x0282e7801894d329, 0x0c45dacd8c62f5a9, 0x0105fc78bc1a8a74,
    0x0fc22cef5f1bd671, 0x172f018f2b114600, 0x0619d98c043253d3, 0x1e74cb9e0a2ca037,
    0x17aca43370ee4da8, 0x1179df130a1b3964, 0x143d8bc103dd0fab, 0x08374515f4b738d2,
    0x140d8f8e4c1bac95, 0x16b5624173694fb0, 0x0be2d9f8c1aeca98, 0x1016350f081f9967,
    0x0d98c7c1a52d4b8a, 0x0eb27d54fe993b61, 0x08692a415faa695d, 0x19488db7ae8c815e,
    0x1f876229e1d2a7e0, 0x0480ccf151dc6cef, 0x00802d6245c0721c, 0x0b9982effc9cbf70,
    0x1eafa428873fe861, 0x11020b94c33c3eaa, 0x00f64fe7a3d41ce7, 0x1ebc035d2e5c2632,
    0x0bd555f35a893deb,
};

/* Any distinct numbers, which keep the kinds apart. */
enum { SALT_SEQUENCE = 11, SALT_SET, SALT_INTERVAL, SALT_DESCRIPTION, SALT_LONG_SCALAR };

/* How many descriptions of what cannot be enumerated have been hashed. Two that differ may stand
 * for one value, so no hash that includes one is remembered, where equality would trust it. */
static _Thread_local uint64_t descriptions_hashed;

static uint64_t remember(struct object *object, uint64_t hash, uint64_t descriptions_before) {
    if (descriptions_hashed == descriptions_before && object->place != PLACE_STATIC)
        object->hash = hash;
    return hash;
}

static uint64_t reduce(uint128 wide) {
    uint64_t folded =
        ((uint64_t)wide & PRIME) + ((uint64_t)(wide >> 61) & PRIME) + (uint64_t)(wide >> 122);
    folded = (folded & PRIME) + (folded >> 61);
    return folded >= PRIME ? folded - PRIME : folded;
}

static uint64_t items_sum(const value *items, size_t count) {
    uint128 sum = 0;
    value_spend(count);
    descend();
    for (size_t i = 0; i < count; i++) {
        uint64_t hash = items[i] & TAG_MASK ? hash_word(items[i]) : value_hash(items[i]);
        sum += (uint128)(hash >> 3) * POWERS[i];
    }
    ascend();
    return reduce(sum);
}

static uint64_t rope_sum(struct object *rope) {
    if (rope->hash || !rope->width)
        return rope->hash;
    uint64_t descriptions = descriptions_hashed;
    if (!rope->height)
        return remember(rope, items_sum(rope->slots, rope->width), descriptions);
    uint128 sum = 0;
    uint64_t power = 1;
    for (size_t i = 0; i < rope->width; i++) {
        struct object *child = object_of(rope->slots[1 + i]);
        sum += (uint128)(child->hash ? child->hash : rope_sum(child)) * power;
        power = reduce((uint128)power *
                       (child->height ? branch_memo(child)->power : POWERS[child->width]));
    }
    branch_memo(rope)->power = power;
    return remember(rope, reduce(sum), descriptions);
}

/* Of the members of an enumerated set, or the images of a function that is no rope. */
static uint64_t contents_sum(const struct object *object) {
    if (object->form == FORM_TREE_SET || object->form == FORM_TREE_FUNCTION)
        return rope_sum(object_of(object->slots[0]));
    return items_sum(object->slots, object->width);
}

static uint64_t description_hash(uint64_t kind, const struct rule_code *code, const value *parts,
                                 size_t count) {
    descriptions_hashed++;
    return hash_pair(hash_pair(SALT_DESCRIPTION, kind),
                     hash_pair((uintptr_t)code->context, items_sum(parts, count)));
}

static uint64_t set_hash(const struct object *set) {
    if (set->form == FORM_LAZY_SET)
        return lazy_of(set)->extent.finite
                   ? value_hash(set_expand(value_of(set)))
                   : description_hash(lazy_of(set)->shape, &lazy_of(set)->code, set->slots,
                                      LAZY_EXPANSION);
    int64_t low, high;
    if (set_is_interval(set, &low, &high))
        return hash_pair(hash_pair(SALT_INTERVAL, (uint64_t)low), (uint64_t)high);
    return hash_pair(SALT_SET, contents_sum(set));
}

static uint64_t function_hash(const struct object *function) {
    if (function->form == FORM_RULE_FUNCTION)
        return set_is_finite(function->slots[RULE_DOMAIN])
                   ? value_hash(value_of(build_function(value_of(function))))
                   : description_hash(SET_ENUMERATED, rule_code_of(function), function->slots,
                                      RULE_SLOTS);
    if (function->form == FORM_TREE_FUNCTION && value_is_sequence(value_of(function)))
        return value_hash(function->slots[0]);
    return hash_pair(value_hash(keys_of(function)), contents_sum(function));
}

static uint64_t object_hash(const struct object *object) {
    if (object->form >= FORM_FLAT_SET)
        return set_hash(object);
    if (object->form >= FORM_FLAT_FUNCTION)
        return function_hash(object);
    uint64_t content = object->form == FORM_WIDE_INT
                           ? object->slots[0]
                           : hash_bytes(object->slots + 1, object->slots[0]);
    return hash_pair(SALT_LONG_SCALAR + object->form, content);
}

uint64_t value_hash(value v) {
    if (!value_is_object(v))
        return hash_word(v);
    struct object *object = object_of(v);
    if (is_rope(object))
        return hash_pair(SALT_SEQUENCE, object->hash ? object->hash : rope_sum(object));
    if (object->hash)
        return object->hash;
    uint64_t descriptions = descriptions_hashed;
    return remember(object, object_hash(object), descriptions);
}
