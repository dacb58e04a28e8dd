/* From the node's clock to the daemon's: the measured offset, and the mapping that follows it.
 *
 * The mapping changes only at a watermark, and never takes a converted time back. A larger offset
 * applies at once; a smaller one is approached slowly, and what is left counts as error. */
#pragma once

#include "spool.h"

/* A zeroed struct knows nothing. */
struct measurement {
    bool known;
    bool exact; /* both ends read the same clock */
    stamp offset;
    stamp error; /* at the time `taken`; the clocks drift apart from there */
    stamp taken;
};

/* Takes in a probe's round trip, if it tells more than what is known. */
void measurement_add(struct measurement *best, stamp sent, stamp daemon_time, stamp received);
/* The daemon claims to read the node's clock, with this offset. A machine cloned from a snapshot
 * would claim so too, so the claim is believed only while the probes bear it out. */
void measurement_claim_exact(struct measurement *best, stamp offset);
/* Unix time as the wall clock has it now: the same in every process, until that is stepped. */
struct measurement measurement_of_wall_clock(void);

/* Gives the parcel its conversion, unless it has one. Parcels must come in order. */
void timebase_settle(struct time_mapping *mapping, const struct measurement *measurement,
                     struct parcel *parcel);
