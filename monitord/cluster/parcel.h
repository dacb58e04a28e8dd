/* A message of the log. A relay's batch for one partition is calls in the journal's form,
 * compressed, and cut into as many parcels as NATS's limit on payloads requires. */
#pragma once

#include "base/nanos.h"

enum { LONGEST_PARCEL_HEAD = 80 };

struct parcel {
    uint64_t life;   /* differs each time a relay starts; 0 in a pulse, which only marks the time */
    uint64_t name;   /* the hash of the relay's */
    uint64_t clock;  /* the hash of its clock's identity */
    uint64_t number; /* from 1, in this life and partition: by it repeats and losses show */
    nanos elapsed;   /* how long the relay has listened to its nodes since its last batch */
    bool continues;  /* the batch goes on in the next parcel */
    bool is_last;    /* the relay is stopping */
    const char *bytes;
    size_t length;
};

void parcel_write(struct text *out, const struct parcel *parcel);
/* The parcel borrows from the message. */
bool parcel_read(const struct text *message, struct parcel *parcel);
