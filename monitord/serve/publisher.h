/* The daemon's listener on the ledger: it prints findings, hands them to the writer, and knows one
 * that is found again after a restart for the one that is stored. */
#pragma once

#include "alert/alerts.h"
#include "finding/ledger.h"
#include "serve/printer.h"
#include "serve/shelf.h"
#include "store/writer.h"

enum { RECENT_VIOLATIONS = 256 };

struct publisher {
    struct ledger ledger;
    struct printer *printer; /* NULL if nothing is printed */
    struct writer *writer;   /* NULL if nothing is stored */
    struct shelf *shelf;     /* NULL unless findings are kept in memory instead */
    struct alerts *alerts;   /* NULL if nobody is alerted */
    bool replaying;          /* changes to findings were printed before */
    bool has_news;           /* a finding was raised or closed: the reader clears it */

    uint64_t known_id;
    struct table open;      /* by id */
    struct table stored;    /* those that may be found again, by identity */
    struct table contested; /* instances, by name */
    uint64_t raised[FINDING_KIND_COUNT];
    uint64_t open_counts[FINDING_KIND_COUNT][2]; /* by kind, and whether excused */
    struct finding *recent[RECENT_VIOLATIONS];
    size_t recent_count;
};

/* The publisher must not move. */
void publisher_init(struct publisher *publisher, struct printer *printer);
void publisher_free(struct publisher *publisher);

/* Publishes a finding, new or changed, that was raised and numbered elsewhere. */
void publisher_mirror(struct publisher *publisher, struct finding *finding, bool is_new);

/* New ids go on from `last_id`. */
void publisher_continue_from(struct publisher *publisher, uint64_t last_id);
/* Tells it of a stored finding of this run. */
void publisher_recall(struct publisher *publisher, const struct stored_finding *finding);
/* If a finding of this identity is raised, it is the stored one with this id. */
void publisher_expect(struct publisher *publisher, uint64_t id, uint64_t identity);
/* Appends the calls that tell another publisher what this one expects and has contested. */
void publisher_save(const struct publisher *publisher, struct text *calls);

/* The order of the instance's sections is a guess from `since` on, so nothing in it can be proved:
 * its violations since then are retracted, and later ones are published as inconclusive. */
void publisher_contest(struct publisher *publisher, const struct datum *instance, nanos since);

size_t publisher_open_violations(const struct publisher *publisher);
size_t publisher_open_doubts(const struct publisher *publisher);
/* "violation", "inconclusive" or "conforms", by the findings that are open. */
const char *publisher_verdict(const struct publisher *publisher);
