#include "outlet.h"

void outlet_acknowledge(struct outlet *outlet) {
    const struct ring *journal = &outlet->node->spool.journal;
    uint64_t tail = ring_tail(journal);
    const struct parcel *parcel = ring_read(journal, &tail);
    if (parcel->completes_cut)
        outlet->node->acknowledged = parcel->cut;
    ring_release(journal, tail);
}

void outlet_note_failure(struct outlet *outlet, const struct trouble *trouble) {
    const struct options *options = &outlet->node->options;
    outlet->status.failing = true;
    if (strcmp(trouble->message, outlet->reported.message) != 0)
        report(options->name, "%s: %s; will try again", options->address, trouble->message);
    outlet->reported = *trouble;
}

void outlet_note_success(struct outlet *outlet) {
    const struct options *options = &outlet->node->options;
    outlet->status.failing = false;
    outlet->status.was_reached = true;
    if (outlet->reported.message[0])
        report(options->name, "%s: reporting again", options->address);
    outlet->reported.message[0] = '\0';
}
