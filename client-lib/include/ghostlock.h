/* libghostlock reports the steps of a running program to monitord, which checks them against its
 * TLA+ specification.
 *
 *     ghost_node *node = ghost_connect("unix:/run/monitord.sock", "a", NULL);
 *     ghost_lock *gl = ghost_lock_new(node);
 *     ghost_guard *guard = ghost_guard_take(node, ghost_str("NodeA"));
 *
 *     ghost_acquire(gl);
 *     ghost_open(gl, guard);
 *     ghost_before(gl, "ctr", ghost_int(ctr));
 *     send(sock, &ctr, sizeof ctr, 0);
 *     ghost_release(gl, "ASend");
 *
 * A function whose first parameter is a lock does not block, take a mutex or allocate. No function
 * changes errno, keeps a pointer that it was given, or needs its result checked: a null node, lock
 * or guard means that monitoring is off. With GHOST_ERASE defined, every call and its arguments
 * compile to nothing. */
#ifndef GHOSTLOCK_H
#define GHOSTLOCK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifdef __cplusplus
#include <initializer_list>
extern "C" {
#endif

#define GHOST_API __attribute__((visibility("default")))

typedef struct ghost_node ghost_node;
typedef struct ghost_lock ghost_lock;
typedef struct ghost_guard ghost_guard;

/* ---- Values. A value borrows its parts until the call that takes it returns. ---- */

enum ghost_kind {
    GHOST_KIND_NULL,
    GHOST_KIND_ANY,
    GHOST_KIND_BOOL,
    GHOST_KIND_INT,
    GHOST_KIND_STRING,
    GHOST_KIND_SET,
    GHOST_KIND_TUPLE,
    GHOST_KIND_RECORD,
    GHOST_KIND_MAP,
    GHOST_KIND_PARTIAL
};

/* Make one with the functions below. It fits two registers. */
typedef struct ghost_value {
    uint32_t kind;
    uint32_t count;
    union {
        int64_t integer;
        const void *parts;
    } as;
} ghost_value;

static inline ghost_value ghost_scalar_(enum ghost_kind kind, int64_t integer) {
    ghost_value value = {(uint32_t)kind, 0, {integer}};
    return value;
}

static inline ghost_value ghost_compound_(enum ghost_kind kind, const void *parts, size_t count) {
    ghost_value value = {(uint32_t)kind, count < UINT32_MAX ? (uint32_t)count : UINT32_MAX, {0}};
    value.as.parts = parts;
    return value;
}

static inline ghost_value ghost_int(int64_t integer) {
    return ghost_scalar_(GHOST_KIND_INT, integer);
}

static inline ghost_value ghost_bool(bool truth) {
    return ghost_scalar_(GHOST_KIND_BOOL, truth);
}

/* The value that the NULL line of the .mon file names. */
static inline ghost_value ghost_null(void) {
    return ghost_scalar_(GHOST_KIND_NULL, 0);
}

/* A value that the node does not know. */
static inline ghost_value ghost_any(void) {
    return ghost_scalar_(GHOST_KIND_ANY, 0);
}

/* A string, or the model value of that name. Bytes that are not UTF-8 are read as Latin-1. */
static inline ghost_value ghost_strn(const void *bytes, size_t length) {
    return ghost_compound_(GHOST_KIND_STRING, bytes, length);
}

/* A null pointer gives ghost_null(). */
static inline ghost_value ghost_str(const char *string) {
    return string ? ghost_strn(string, strlen(string)) : ghost_null();
}

static inline ghost_value ghost_set(const ghost_value *items, size_t count) {
    return ghost_compound_(GHOST_KIND_SET, items, count);
}

/* A tuple, which is also a sequence. */
static inline ghost_value ghost_tuple(const ghost_value *items, size_t count) {
    return ghost_compound_(GHOST_KIND_TUPLE, items, count);
}

/* In these three, keys and values alternate, and `count` counts both. A record's keys are strings,
 * a map is any function, and a partial map is a function known only at these keys. */
static inline ghost_value ghost_record(const ghost_value *items, size_t count) {
    return ghost_compound_(GHOST_KIND_RECORD, items, count);
}

static inline ghost_value ghost_map(const ghost_value *items, size_t count) {
    return ghost_compound_(GHOST_KIND_MAP, items, count);
}

static inline ghost_value ghost_partial(const ghost_value *items, size_t count) {
    return ghost_compound_(GHOST_KIND_PARTIAL, items, count);
}

/* The same with one or more items in place: GHOST_TUPLE(ghost_str("Account"), ghost_int(7)).
 * In C++ the items live only to the end of the statement. */
#define GHOST_SET(...) GHOST_LIST_(GHOST_KIND_SET, __VA_ARGS__)
#define GHOST_TUPLE(...) GHOST_LIST_(GHOST_KIND_TUPLE, __VA_ARGS__)
#define GHOST_RECORD(...) GHOST_LIST_(GHOST_KIND_RECORD, __VA_ARGS__)
#define GHOST_MAP(...) GHOST_LIST_(GHOST_KIND_MAP, __VA_ARGS__)
#define GHOST_PARTIAL(...) GHOST_LIST_(GHOST_KIND_PARTIAL, __VA_ARGS__)

/* ---- Nodes. Any thread may call these. ---- */

/* Starts a node, without waiting for the daemon.
 *
 * address  unix:PATH, tcp:HOST:PORT, tls:HOST:PORT or file:PATH; by default $GHOSTLOCK_ADDRESS
 * name     by default $GHOSTLOCK_NODE, or else the program's name and process id
 * options  such as "spool=/var/tmp/a.spool,wait=on"; $GHOSTLOCK_OPTIONS is read after them
 *
 * Null if there is no address, or after reporting why the node cannot start. */
GHOST_API ghost_node *ghost_connect(const char *address, const char *name, const char *options);

/* Waits until the daemon has stored all that was reported before the call. False at the time-out.
 */
GHOST_API bool ghost_flush(ghost_node *node, unsigned timeout_ms);

/* How many events the node has dropped. The daemon knows of them as gaps. */
GHOST_API uint64_t ghost_lost(const ghost_node *node);

/* Ends the node's run, sends what is left within a bound, and frees the node with its locks and
 * guards. exit() ends the nodes that are still open. */
GHOST_API void ghost_close(ghost_node *node);

/* Misuse and trouble are reported as lines of text, by default on standard error. A reporter may
 * be called on any thread, and must not call the library. Null restores the default. */
typedef void ghost_reporter(void *context, const char *message);
GHOST_API void ghost_set_reporter(ghost_reporter *reporter, void *context);

/* ---- Guards. Any thread may call these, and any thread of the node may open a guard. ---- */

/* Takes the guard from the dispenser. */
GHOST_API ghost_guard *ghost_guard_take(ghost_node *node, ghost_value name);
/* The same in an instance. A section that opens the guard is in that instance. */
GHOST_API ghost_guard *ghost_guard_take_in(ghost_node *node, ghost_value instance,
                                           ghost_value name);
/* Gives it back, so that another node may take it. The handle stays valid. */
GHOST_API void ghost_guard_give(ghost_guard *guard);
/* Destroys it for good. The handle stays valid. */
GHOST_API void ghost_guard_drop(ghost_guard *guard);
/* Frees the handle before ghost_close would. It reports nothing. */
GHOST_API void ghost_guard_free(ghost_guard *guard);

/* ---- Sections. One thread at a time may use a lock. ---- */

GHOST_API ghost_lock *ghost_lock_new(ghost_node *node);
/* Keeps the lock's buffer for the next ghost_lock_new. An open section has an unknown outcome. */
GHOST_API void ghost_lock_free(ghost_lock *lock);

GHOST_API void ghost_acquire(ghost_lock *lock);

/* These three may also be called just before ghost_acquire. The daemon then knows them while the
 * section is open, and if it is never released. They hold for one section. */

/* A string or an integer. */
GHOST_API void ghost_instance(ghost_lock *lock, ghost_value instance);
/* The action, unless the release names another. */
GHOST_API void ghost_intend(ghost_lock *lock, const char *action);
/* The action's next argument. Give all, or none to leave them open. */
GHOST_API void ghost_arg(ghost_lock *lock, ghost_value value);

/* The guard is open until the release. Where a mutex protects it, do both inside the mutex. */
GHOST_API void ghost_open(ghost_lock *lock, ghost_guard *guard);
/* Opens a guard that has no handle. The node takes it, if it was never dispensed. */
GHOST_API void ghost_open_named(ghost_lock *lock, ghost_value name);
/* The definition `predicate` holds for the tuple `args` in the step's first state. `guard` is the
 * name of the guard that vouches for it. */
GHOST_API void ghost_claim(ghost_lock *lock, ghost_value guard, const char *predicate,
                           ghost_value args);

/* The value of a variable or definition, in the step's first state or in its second. */
GHOST_API void ghost_before(ghost_lock *lock, const char *name, ghost_value value);
GHOST_API void ghost_after(ghost_lock *lock, const char *name, ghost_value value);
/* A variable as a change to its value before. `path` and `args` are tuples. */
GHOST_API void ghost_update(ghost_lock *lock, const char *name, const char *operation,
                            ghost_value path, ghost_value args);

/* The section was a step of this action; if null, of the one intended, or else of any. */
#define ghost_release(lock, action) ghost_release_at(lock, action, GHOST_DONE, GHOST_HERE)
/* It may take effect at any time from its acquire on, or never: a request that timed out. */
#define ghost_release_unknown(lock, action)                                                        \
    ghost_release_at(lock, action, GHOST_UNKNOWN, GHOST_HERE)
/* It changed nothing. */
#define ghost_stutter(lock) ghost_release_at(lock, NULL, GHOST_STUTTER, GHOST_HERE)

enum ghost_outcome { GHOST_DONE, GHOST_UNKNOWN, GHOST_STUTTER };
/* `at` is the source position that findings show, or null. */
GHOST_API void ghost_release_at(ghost_lock *lock, const char *action, enum ghost_outcome outcome,
                                const char *at);

/* Outside a section, and after ghost_instance if there is one. `state` is a record. */

/* The instance starts afresh, in an initial state with these values. */
GHOST_API void ghost_init(ghost_lock *lock, ghost_value state);
/* The instance goes on, unchecked, from this state, which gives every variable. */
GHOST_API void ghost_sync(ghost_lock *lock, ghost_value state);

/* ---- What the macros above are made of. ---- */

#define GHOST_QUOTE_(text) #text
#define GHOST_LINE_(line) GHOST_QUOTE_(line)
#ifdef __FILE_NAME__
#define GHOST_HERE __FILE_NAME__ ":" GHOST_LINE_(__LINE__)
#else
#define GHOST_HERE __FILE__ ":" GHOST_LINE_(__LINE__)
#endif

#ifdef __cplusplus
}
static inline ghost_value ghost_list_(ghost_kind kind, std::initializer_list<ghost_value> items) {
    return ghost_compound_(kind, items.begin(), items.size());
}
#define GHOST_LIST_(kind, ...) GHOST_VALUE_(ghost_list_(kind, {__VA_ARGS__}))
#define GHOST_ZERO_ ghost_value()
#else
#define GHOST_LIST_(kind, ...)                                                                     \
    GHOST_VALUE_(                                                                                  \
        ghost_compound_(kind, (const ghost_value[]){__VA_ARGS__},                                  \
                        sizeof((const ghost_value[]){__VA_ARGS__}) / sizeof(ghost_value)))
#define GHOST_ZERO_ ((ghost_value){0, 0, {0}})
#endif

#ifndef GHOST_ERASE
#define GHOST_VALUE_(call) call
#else
/* Each call stays in a branch that is never taken. So its types are checked and its variables
 * count as used, yet no code is emitted for it, even without optimisation. */
#define GHOST_VOID_(call) (0 ? (void)(call) : (void)0)
#define GHOST_VALUE_(call) (GHOST_VOID_(call), GHOST_ZERO_)
#define GHOST_RESULT_(call, result) (__extension__({ 0 ? (call) : (result); }))

#define ghost_int(...) GHOST_VALUE_(ghost_int(__VA_ARGS__))
#define ghost_bool(...) GHOST_VALUE_(ghost_bool(__VA_ARGS__))
#define ghost_null() GHOST_ZERO_
#define ghost_any() GHOST_ZERO_
#define ghost_strn(...) GHOST_VALUE_(ghost_strn(__VA_ARGS__))
#define ghost_str(...) GHOST_VALUE_(ghost_str(__VA_ARGS__))
#define ghost_set(...) GHOST_VALUE_(ghost_set(__VA_ARGS__))
#define ghost_tuple(...) GHOST_VALUE_(ghost_tuple(__VA_ARGS__))
#define ghost_record(...) GHOST_VALUE_(ghost_record(__VA_ARGS__))
#define ghost_map(...) GHOST_VALUE_(ghost_map(__VA_ARGS__))
#define ghost_partial(...) GHOST_VALUE_(ghost_partial(__VA_ARGS__))

#define ghost_connect(...) GHOST_RESULT_(ghost_connect(__VA_ARGS__), (ghost_node *)0)
#define ghost_flush(...) GHOST_RESULT_(ghost_flush(__VA_ARGS__), true)
#define ghost_lost(...) GHOST_RESULT_(ghost_lost(__VA_ARGS__), 0U)
#define ghost_close(...) GHOST_VOID_(ghost_close(__VA_ARGS__))
#define ghost_set_reporter(...) GHOST_VOID_(ghost_set_reporter(__VA_ARGS__))

#define ghost_guard_take(...) GHOST_RESULT_(ghost_guard_take(__VA_ARGS__), (ghost_guard *)0)
#define ghost_guard_take_in(...) GHOST_RESULT_(ghost_guard_take_in(__VA_ARGS__), (ghost_guard *)0)
#define ghost_guard_give(...) GHOST_VOID_(ghost_guard_give(__VA_ARGS__))
#define ghost_guard_drop(...) GHOST_VOID_(ghost_guard_drop(__VA_ARGS__))
#define ghost_guard_free(...) GHOST_VOID_(ghost_guard_free(__VA_ARGS__))

#define ghost_lock_new(...) GHOST_RESULT_(ghost_lock_new(__VA_ARGS__), (ghost_lock *)0)
#define ghost_lock_free(...) GHOST_VOID_(ghost_lock_free(__VA_ARGS__))
#define ghost_acquire(...) GHOST_VOID_(ghost_acquire(__VA_ARGS__))
#define ghost_instance(...) GHOST_VOID_(ghost_instance(__VA_ARGS__))
#define ghost_intend(...) GHOST_VOID_(ghost_intend(__VA_ARGS__))
#define ghost_arg(...) GHOST_VOID_(ghost_arg(__VA_ARGS__))
#define ghost_open(...) GHOST_VOID_(ghost_open(__VA_ARGS__))
#define ghost_open_named(...) GHOST_VOID_(ghost_open_named(__VA_ARGS__))
#define ghost_claim(...) GHOST_VOID_(ghost_claim(__VA_ARGS__))
#define ghost_before(...) GHOST_VOID_(ghost_before(__VA_ARGS__))
#define ghost_after(...) GHOST_VOID_(ghost_after(__VA_ARGS__))
#define ghost_update(...) GHOST_VOID_(ghost_update(__VA_ARGS__))
#define ghost_release_at(...) GHOST_VOID_(ghost_release_at(__VA_ARGS__))
#define ghost_init(...) GHOST_VOID_(ghost_init(__VA_ARGS__))
#define ghost_sync(...) GHOST_VOID_(ghost_sync(__VA_ARGS__))
#endif

#endif
