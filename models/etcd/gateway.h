/* Requests to one etcd member on loopback, through its JSON gateway. Values are positive. */
#ifndef ETCD_GATEWAY_H
#define ETCD_GATEWAY_H

#include <stdbool.h>
#include <stdint.h>

enum { GATEWAY_LONGEST_KEY = 47 };

enum outcome {
    ANSWERED,
    NOT_SENT,
    UNANSWERED /* a time-out, a broken connection or an error: it may yet take effect */
};

struct gateway;

struct gateway *gateway_open(int port, long timeout_ms);
void gateway_close(struct gateway *gateway);

/* An absent key gives 0. A serializable read is answered from the member's own copy. */
enum outcome gateway_get(struct gateway *gateway, const char *key, bool serializable,
                         int64_t *value);
enum outcome gateway_put(struct gateway *gateway, const char *key, int64_t value);
enum outcome gateway_swap(struct gateway *gateway, const char *key, int64_t old, int64_t value,
                          bool *swapped);

#endif
