#include "alert/digest.h"

#include "report/phrase.h"

/* Past MOST_NAMED groups, new ones leave out the name. That bounds them, since nodes choose some
 * names. The first of a group is always listed, so a storm hides no other kind of finding. */
enum { MOST_NAMED = 50, MOST_LISTED = 100, MOST_LISTED_OF_A_GROUP = 20 };

static struct datum key_of(const struct datum *object, bool named, struct arena *arena) {
    static const char *const fields[] = {"kind", "severity", "status", "name", "excused"};
    struct datum key = datum_empty(DATUM_OBJECT);
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        const struct datum *value = datum_get(object, fields[i]);
        bool kept = value && (named || strcmp(fields[i], "name") != 0);
        datum_put(arena, &key, fields[i], kept ? *value : datum_empty(DATUM_NULL));
    }
    return key;
}

/* NULL if it would be one named group too many. */
static struct digest_group *group_of(struct digest *digest, const struct datum *brief, bool named) {
    struct arena arena = {0};
    struct datum key = key_of(brief, named, &arena);
    uint64_t hash = datum_hash(&key);
    struct digest_group *found = NULL;
    VECTOR_EACH(group, &digest->groups)
        if (group->hash == hash)
            found = group;
    if (!found && (!named || digest->groups.count < MOST_NAMED)) {
        vector_push(&digest->groups,
                    (struct digest_group){.key = datum_copy(&digest->arena, &key), .hash = hash});
        found = &vector_last(&digest->groups);
    }
    arena_free(&arena);
    return found;
}

static struct digest_group *find_group(struct digest *digest, const struct datum *object) {
    struct digest_group *named = group_of(digest, object, true);
    return named ? named : group_of(digest, object, false);
}

static void list(struct digest *digest, struct digest_group *group, const struct datum *brief) {
    vector_push(&digest->briefs, brief_of(brief, &digest->arena));
    if (!group->listed++)
        group->first = vector_last(&digest->briefs);
}

void digest_add(struct digest *digest, const struct datum *brief, nanos now) {
    struct digest_group *group = find_group(digest, brief);
    group->count++;
    if (!digest->count++)
        digest->began_at = now;
    if (!group->listed ||
        (group->listed < MOST_LISTED_OF_A_GROUP && digest->briefs.count < MOST_LISTED))
        list(digest, group, brief);
}

void digest_free(struct digest *digest) {
    vector_free(&digest->groups);
    vector_free(&digest->briefs);
    arena_free(&digest->arena);
    *digest = (struct digest){0};
}

struct datum digest_save(const struct digest *digest, struct arena *arena) {
    struct datum saved = datum_empty(DATUM_OBJECT);
    struct datum groups = datum_empty(DATUM_ARRAY), findings = datum_empty(DATUM_ARRAY);
    VECTOR_EACH(group, &digest->groups) {
        struct datum described = key_of(&group->key, true, arena);
        datum_put(arena, &described, "count", datum_int(group->count));
        datum_push(arena, &groups, described);
    }
    VECTOR_EACH(brief, &digest->briefs)
        datum_push(arena, &findings, *brief);
    datum_put(arena, &saved, "began_at", datum_int(digest->began_at));
    datum_put(arena, &saved, "groups", groups);
    datum_put(arena, &saved, "findings", findings);
    return saved;
}

void digest_restore(struct digest *digest, const struct datum *saved) {
    const struct datum *groups = member_of(saved, "groups"), *briefs = member_of(saved, "findings");
    digest->began_at = number_of(saved, "began_at");
    for (size_t i = 0; i < items_of(groups); i++) {
        int64_t count = number_of(&groups->items[i], "count");
        find_group(digest, &groups->items[i])->count += count;
        digest->count += count;
    }
    for (size_t i = 0; i < items_of(briefs); i++)
        list(digest, find_group(digest, &briefs->items[i]), &briefs->items[i]);
}

enum tally { VIOLATIONS, WARNINGS, EXCUSED, RESOLVED, RETRACTED, TALLY_COUNT };

static enum tally tally_of(const struct datum *key) {
    if (!brief_has_status(key, "open"))
        return brief_has_status(key, "resolved") ? RESOLVED : RETRACTED;
    if (number_of(key, "excused"))
        return EXCUSED;
    return strcmp(string_of(key, "severity"), "violation") == 0 ? VIOLATIONS : WARNINGS;
}

void digest_say_counts(struct text *out, const struct digest *digest) {
    static const char *const nouns[TALLY_COUNT] = {"violation", "warning", "excused warning"};
    static const char *const endings[TALLY_COUNT] = {"", "", "", " resolved", " retracted"};
    int64_t counts[TALLY_COUNT] = {0};
    VECTOR_EACH(group, &digest->groups)
        counts[tally_of(&group->key)] += group->count;
    size_t start = out->length;
    for (enum tally tally = 0; tally < TALLY_COUNT; tally++) {
        if (!counts[tally])
            continue;
        text_add(out, out->length > start ? ", " : "");
        say_count(out, counts[tally], nouns[tally]);
        text_add(out, endings[tally]);
    }
}
