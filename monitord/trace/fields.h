/* The fields of an event in JSON: their names, and which types of event have them. */
#pragma once

#include "event/event.h"

/* The commonest come first, since a name is looked up in this order. */
enum field {
    FIELD_NODE,
    FIELD_ACTION,
    FIELD_ARGS,
    FIELD_ACQUIRE,
    FIELD_RELEASE,
    FIELD_GUARDS,
    FIELD_AFTER,
    FIELD_BEFORE,
    FIELD_THREAD,
    FIELD_INSTANCE,
    FIELD_TYPE,
    FIELD_TIME,
    FIELD_SEQ,
    FIELD_RUN,
    FIELD_STUTTER,
    FIELD_UNKNOWN,
    FIELD_OPENED,
    FIELD_CLAIMS,
    FIELD_CLOCK,
    FIELD_AT,
    FIELD_UPDATES,
    FIELD_GUARD,
    FIELD_STATE,
    FIELD_LOST,
    FIELD_CLOCK_ERROR,
    FIELD_COUNT, /* also: no field of ours */
};

const char *field_name(enum field field);
enum field field_named(const struct datum *key);
bool field_applies(enum field field, enum event_type type);

/* How many of an object's keys name a field. */
size_t fields_known(const struct datum *object);
