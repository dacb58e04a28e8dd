#include "alert/alerts.h"

#include "alert/origin.h"
#include "base/hash.h"
#include "base/table.h"
#include "report/phrase.h"
#include "report/report.h"
#include "store/database.h"
#include "store/outbox.h"
#include "json/json.h"

#include <errno.h>
#include <stdio.h>

#define ACKNOWLEDGEMENT_PERIOD SECOND
#define LEAST_PERIOD (10 * MILLISECOND)
#define LONGEST_PERIOD (86400 * SECOND)

struct noted_finding {
    struct finding *finding;
    bool is_new;
};

/* What the outboxes last heard of a finding that is open. */
struct known {
    int64_t count;
    bool excused, acknowledged;
    bool is_foreign; /* another daemon was to tell of that, and may have died first */
};

struct alerts {
    struct origin origin;
    bool only_violations, stopping;
    VECTOR(struct destination) destinations;
    VECTOR(struct noted_finding) notes;
    struct table open; /* by id */
    struct arena arena, scratch;

    /* `history --ack` is another process, so the database is asked what it has done. */
    struct database database;
    struct outbox_reading reading;
    nanos read_at;
};

static bool add_destinations(struct alerts *alerts, const struct alerts_setting *setting,
                             const struct outbox_kind *kind, string_list urls,
                             struct error *error) {
    const char *path = kind == &alertmanager_outbox ? "/api/v2/alerts" : NULL;
    for (size_t i = 0; i < urls.count; i++) {
        struct post *post = post_new(urls.items[i], path, setting->authority_file, error);
        if (!post) {
            error_prefix(error, "--%s: ", kind->name);
            return false;
        }
        vector_push(&alerts->destinations,
                    destination_new(kind, i + 1, &alerts->origin, post, setting->period));
    }
    return true;
}

/* libcurl reads the file only for a request, so a wrong one would show with the first alert. */
static bool check_authority(const char *path, struct error *error) {
    FILE *file = fopen(path, "re");
    char line[256];
    bool found = false;
    while (file && !found && fgets(line, sizeof line, file))
        found = strstr(line, "CERTIFICATE-----");
    if (!found)
        error_set(error, "--alert-ca: %s: %s", path,
                  !file || ferror(file) ? strerror(errno) : "it holds no certificate in PEM form");
    if (file)
        fclose(file);
    return found;
}

static bool set_up(struct alerts *alerts, const struct alerts_setting *setting, const char *model,
                   struct error *error) {
    if (setting->authority_file && !check_authority(setting->authority_file, error))
        return false;
    if (setting->period < LEAST_PERIOD || setting->period > LONGEST_PERIOD)
        return error_fail(error, "--alert-every must be from 10ms to 1d");
    alerts->only_violations =
        setting->least_severity && strcmp(setting->least_severity, "violation") == 0;
    return origin_read(&alerts->origin, setting, model, &alerts->arena, error) &&
           add_destinations(alerts, setting, &webhook_outbox, setting->webhooks, error) &&
           add_destinations(alerts, setting, &slack_outbox, setting->slacks, error) &&
           add_destinations(alerts, setting, &alertmanager_outbox, setting->alertmanagers, error);
}

struct alerts *alerts_new(const struct alerts_setting *setting, const char *model,
                          struct error *error) {
    struct alerts *alerts = must_zalloc(sizeof *alerts);
    alerts->database.lock = -1;
    if (set_up(alerts, setting, model, error))
        return alerts;
    alerts_free(alerts);
    return NULL;
}

void alerts_free(struct alerts *alerts) {
    if (!alerts)
        return;
    VECTOR_EACH(destination, &alerts->destinations)
        destination_free(destination);
    VECTOR_EACH(note, &alerts->notes)
        finding_release(note->finding);
    struct known *known;
    TABLE_EACH(known, &alerts->open)
        free(known);
    vector_free(&alerts->destinations);
    vector_free(&alerts->notes);
    table_free(&alerts->open);
    arena_free(&alerts->arena);
    arena_free(&alerts->scratch);
    database_close(&alerts->database);
    free(alerts);
}

void alerts_note(struct alerts *alerts, struct finding *finding, bool is_new) {
    bool unwanted = alerts->only_violations && !finding_is_violation(finding);
    bool is_repeat = alerts->notes.count && vector_last(&alerts->notes).finding == finding;
    if (alerts->destinations.count && !unwanted && !is_repeat)
        vector_push(&alerts->notes, (struct noted_finding){finding_retain(finding), is_new});
}

static struct known *find_known(const struct alerts *alerts, uint64_t id) {
    return table_find(&alerts->open, hash_word(id), NULL, NULL);
}

/* Tells the outboxes that a finding was as `known` says, or not open, and is now as described. */
static void spread(struct alerts *alerts, const struct datum *finding, struct known *known,
                   struct known now, bool is_own) {
    bool open = brief_has_status(finding, "open");
    struct news news = {.brief = brief_of(finding, &alerts->scratch),
                        .stood = known && !known->acknowledged,
                        .was_excused = known && known->excused,
                        .stands = open && !now.acknowledged,
                        .is_own = is_own,
                        .at = sql_now()};
    VECTOR_EACH(destination, &alerts->destinations)
        destination->is_unsaved |= destination->outbox->kind->take(destination->outbox, &news);
    uint64_t hash = hash_word((uint64_t)number_of(finding, "id"));
    if (open && !known) {
        known = must_alloc(sizeof *known);
        table_add(&alerts->open, hash, known);
    }
    if (open) {
        *known = now;
    } else if (known) {
        table_remove(&alerts->open, hash, known);
        free(known);
    }
    arena_reset(&alerts->scratch);
}

/* Only where the finding now stands counts, so a replay of the journal repeats no alert. */
static void look_at(struct alerts *alerts, const struct noted_finding *note) {
    const struct finding *finding = note->finding;
    struct known *known = find_known(alerts, finding->id);
    if (alerts->stopping && !known && finding->kind == FINDING_INCONCLUSIVE)
        return;
    bool open = finding->status == STATUS_OPEN;
    struct known now = {.count = (int64_t)finding->count,
                        .excused = finding->excused_by != NULL,
                        .is_foreign = finding->alerted_elsewhere};
    now.acknowledged = known && known->acknowledged && now.count <= known->count;
    bool is_news = known ? !open || known->excused != now.excused ||
                               known->acknowledged != now.acknowledged ||
                               (known->is_foreign && !now.is_foreign)
                         : open || (note->is_new && finding->status == STATUS_RESOLVED);
    if (is_news) {
        struct datum described = report_finding(finding, &alerts->scratch);
        spread(alerts, &described, known, now, !now.is_foreign);
    } else if (known) {
        *known = now;
    }
}

static void look_at_notes(struct alerts *alerts) {
    VECTOR_EACH(note, &alerts->notes) {
        look_at(alerts, note);
        finding_release(note->finding);
    }
    vector_free(&alerts->notes);
}

static struct known know_stored(const struct datum *finding) {
    return (struct known){.count = number_of(finding, "count"),
                          .excused = member_of(finding, "excused_by") != NULL,
                          .acknowledged = number_of(finding, "acknowledged"),
                          .is_foreign = number_of(finding, "alerted_elsewhere")};
}

static void recall(void *context, const struct datum *finding) {
    struct alerts *alerts = context;
    if (!alerts->only_violations || strcmp(string_of(finding, "severity"), "violation") == 0)
        spread(alerts, finding, NULL, know_stored(finding), false);
}

bool alerts_start(struct alerts *alerts, const char *path, int64_t run, const char *own_url,
                  struct error *error) {
    origin_default_to(&alerts->origin, own_url, &alerts->arena);
    if (!path || !alerts->destinations.count)
        return true;
    if (!database_open(&alerts->database, path, DATABASE_READ, error))
        return false;
    alerts->reading = (struct outbox_reading){.db = alerts->database.db, .run = run};
    bool worked = true;
    VECTOR_EACH(destination, &alerts->destinations) {
        struct datum saved;
        worked = worked && outbox_read(alerts->database.db, destination->name, &alerts->scratch,
                                       &saved, error);
        if (worked)
            destination->outbox->kind->restore(destination->outbox, &saved, sql_now());
    }
    worked = worked && outbox_each_open(&alerts->reading, recall, alerts, error);
    if (!worked)
        error_prefix(error, "%s: cannot take up the alerts: ", path);
    sqlite3_busy_timeout(alerts->database.db, 0);
    return worked;
}

/* If the fault has happened since, the acknowledgement is about to lapse. */
static void acknowledge(void *context, const struct datum *finding) {
    struct alerts *alerts = context;
    struct known *known = find_known(alerts, (uint64_t)number_of(finding, "id"));
    struct known now = know_stored(finding);
    if (known && !known->acknowledged && known->count <= now.count && known->excused == now.excused)
        spread(alerts, finding, known, now, true);
}

void alerts_take_turn(struct alerts *alerts, const struct moment *moment, alerts_logger *log,
                      void *context) {
    look_at_notes(alerts);
    if (alerts->database.db && moment->now - alerts->read_at >= ACKNOWLEDGEMENT_PERIOD) {
        struct error retried;
        alerts->read_at = moment->now;
        outbox_each_acknowledged(&alerts->reading, acknowledge, alerts, &retried);
    }
    VECTOR_EACH(destination, &alerts->destinations) {
        struct text notice = {0};
        if (alerts->stopping)
            destination->cadence.rested_at = 0;
        destination_attend(destination, moment, &notice);
        if (notice.length)
            log(context, notice.bytes);
        text_free(&notice);
    }
}

bool alerts_are_unsaved(const struct alerts *alerts) {
    VECTOR_EACH(destination, &alerts->destinations)
        if (destination->is_unsaved)
            return true;
    return false;
}

void alerts_save(struct alerts *alerts, struct text *outboxes) {
    look_at_notes(alerts);
    struct datum changed = datum_empty(DATUM_OBJECT);
    VECTOR_EACH(destination, &alerts->destinations) {
        if (destination->is_unsaved)
            datum_put(&alerts->scratch, &changed, destination->name,
                      destination->outbox->kind->save(destination->outbox, &alerts->scratch));
        destination->is_unsaved = false;
    }
    if (changed.count)
        json_write(outboxes, &changed);
    arena_reset(&alerts->scratch);
}

/* The owner's connection must be the last to close, since only it can fold the log into the file.
 */
void alerts_begin_to_stop(struct alerts *alerts) {
    database_close(&alerts->database);
    look_at_notes(alerts);
    alerts->stopping = true;
}

bool alerts_are_busy(const struct alerts *alerts, nanos until) {
    VECTOR_EACH(destination, &alerts->destinations)
        if (destination_is_busy(destination, until))
            return true;
    return alerts->notes.count;
}

const struct destination *alerts_destination(const struct alerts *alerts, size_t index) {
    return index < alerts->destinations.count ? &alerts->destinations.items[index] : NULL;
}
