/* A live engine as bytes: a version, a checksum of the rest, the model's fingerprint, the stages.
 */
#include "engine/internal.h"

#include "base/hash.h"
#include "event/archive.h"
#include "finding/archive.h"
#include "order/archive.h"
#include "search/archive.h"

#include <inttypes.h>

enum { CHECKPOINT_VERSION = 1 };

static void rulings_archive(struct archive *archive, struct instance *instance) {
    archive_vector(archive, &instance->rulings);
    VECTOR_EACH(ruling, &instance->rulings) {
        section_archive(archive, &instance->engine->order, &ruling->section);
        finding_archive(archive, &ruling->finding);
        archive_field(archive, ruling->cause);
        archive_field(archive, ruling->since);
        archive_field(archive, ruling->count);
        archive_field(archive, ruling->is_first);
        node_reference_archive(archive, &instance->engine->order, &ruling->awaited);
    }
}

static void settler_archive(struct archive *archive, struct instance *instance) {
    struct engine *engine = instance->engine;
    struct settler *settler = &instance->settler;
    archive_field(archive, settler->start);
    archive_field(archive, settler->clock);
    archive_field(archive, settler->clock_at_mark);
    archive_vector(archive, &settler->losses);
    VECTOR_EACH(lost, &settler->losses)
        span_archive(archive, lost);
    archive_field(archive, settler->known_at);
    archive_field(archive, settler->known_at_mark);
    archive_field(archive, settler->suspended);
    archive_field(archive, settler->suspended_at_mark);
    struct obligations_setting setting = settler_setting(instance);
    if (archive_integer(archive, settler->obligations != NULL))
        obligations_archive(archive, engine->obligations, &setting, &settler->obligations);
}

static void resting_archive(struct archive *archive, struct instance *instance) {
    const char *packed = instance->packed;
    size_t size = instance->packed_size;
    archive_bytes(archive, &packed, &size);
    if (archive->reading)
        instance_put_to_rest(instance, packed, size);
}

static void instance_archive(struct archive *archive, struct instance *instance) {
    archive_field(archive, instance->last_restart);
    archive_field(archive, instance->settled_before);
    archive_field(archive, instance->gaps_seen);
    archive_field(archive, instance->used_at);
    if (archive_integer(archive, instance->packed != NULL))
        resting_archive(archive, instance);
    else
        instance_work_archive(archive, instance);
    rulings_archive(archive, instance);
    settler_archive(archive, instance);
}

static void instances_archive(struct archive *archive, struct engine *engine) {
    struct arena scratch = {0};
    size_t count = archive_count(archive, engine->instances.count);
    for (size_t i = 0; i < count; i++) {
        struct datum name = archive->reading ? (struct datum){0} : engine->instances.items[i]->name;
        datum_archive(archive, &name, &scratch);
        instance_archive(archive, archive->reading ? instance_add(engine, &name)
                                                   : engine->instances.items[i]);
        arena_reset(&scratch);
    }
    arena_free(&scratch);
}

static void coverage_archive(struct archive *archive, struct engine *engine) {
    size_t routes = archive_count(archive, engine->route_counts.count);
    for (size_t i = 0; i < routes; i++) {
        uint32_t route = (uint32_t)i;
        uint64_t count = archive->reading ? 0 : engine->route_counts.items[i];
        route_archive(archive, engine->model, &route);
        archive_field(archive, count);
        *route_count(engine, route) = count;
    }
    archive_field(archive, engine->inferred);
}

static void engine_archive(struct archive *archive, struct engine *engine) {
    ledger_archive(archive, engine->ledger);
    order_archive(archive, &engine->order);
    archive_field(archive, engine->gap_count);
    archive_vector(archive, &engine->gaps);
    VECTOR_EACH(gap, &engine->gaps) {
        archive_field(archive, gap->from);
        doubt_archive(archive, &engine->order, &gap->doubt);
    }
    coverage_archive(archive, engine);
    obligation_set_archive(archive, engine->obligations);
    instances_archive(archive, engine);
    engine->marks = order_watermarks(&engine->order);
    VECTOR_EACH(instance, &engine->instances)
        settler_replay(*instance);
}

bool engine_save(struct engine *engine, struct text *out) {
    engine->marks = order_watermarks(&engine->order);
    /* The obligations are saved as of their marks, and brought forward again afterwards. */
    VECTOR_EACH(instance, &engine->instances)
        if ((*instance)->settler.mark)
            obligations_rewind((*instance)->settler.obligations);
    struct archive body = {0};
    archive_integer(&body, (int64_t)model_fingerprint(engine->model));
    engine_archive(&body, engine);
    struct archive head = {0};
    archive_integer(&head, CHECKPOINT_VERSION);
    archive_integer(&head, (int64_t)hash_bytes(body.written.bytes, body.written.length));
    bool whole = !body.overrun;
    if (whole) {
        text_append(out, head.written.bytes, head.written.length);
        text_append(out, body.written.bytes, body.written.length);
    }
    archive_free(&head);
    archive_free(&body);
    return whole;
}

bool engine_restore(struct engine *engine, const char *bytes, size_t length, struct error *error) {
    struct archive archive = {.reading = true, .at = bytes, .end = bytes + length};
    int64_t version = archive_integer(&archive, 0);
    uint64_t checksum = (uint64_t)archive_integer(&archive, 0);
    if (version > CHECKPOINT_VERSION)
        return error_fail(error,
                          "the checkpoint has version %" PRId64 ", and this monitord reads up "
                          "to version %d",
                          version, CHECKPOINT_VERSION);
    if (version < 1 || checksum != hash_bytes(archive.at, (size_t)(archive.end - archive.at)))
        return error_fail(error, "the checkpoint is damaged");
    if ((uint64_t)archive_integer(&archive, 0) != model_fingerprint(engine->model))
        return error_fail(error, "the checkpoint was made with another model");
    engine_archive(&archive, engine);
    VECTOR_EACH(each, &engine->instances) {
        struct instance *instance = *each;
        if (instance->settler.obligations)
            wake_at_clock(instance, obligations_deadline(instance->settler.obligations));
        if (!instance->packed) {
            note_awake(instance);
            make_ready(instance);
        }
    }
    archive_free(&archive);
    return true;
}
