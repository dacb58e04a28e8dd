#include "gateway.h"

#include <curl/curl.h>
#include <err.h>
#include <inttypes.h>
#include <openssl/evp.h>
#include <stdlib.h>
#include <string.h>
#include <yajl/yajl_tree.h>

struct gateway {
    CURL *curl;
    int port;
    bool sent;
    char request[512], reply[4096];
    size_t reply_size;
    yajl_val answer; /* the last one */
};

struct base64 {
    char text[GATEWAY_LONGEST_KEY / 3 * 4 + 5];
};

static struct base64 encode(const char *text) {
    struct base64 code;
    EVP_EncodeBlock((unsigned char *)code.text, (const unsigned char *)text,
                    (int)strnlen(text, GATEWAY_LONGEST_KEY));
    return code;
}

static struct base64 encode_number(int64_t number) {
    char digits[24];
    snprintf(digits, sizeof digits, "%" PRId64, number);
    return encode(digits);
}

static int64_t decode_number(const char *code) {
    char digits[32] = "";
    if (code && strlen(code) < sizeof digits)
        EVP_DecodeBlock((unsigned char *)digits, (const unsigned char *)code, (int)strlen(code));
    return strtoll(digits, NULL, 10);
}

static size_t collect(const char *bytes, size_t one, size_t count, void *context) {
    struct gateway *gateway = context;
    if (one * count >= sizeof gateway->reply - gateway->reply_size)
        return 0;
    memcpy(gateway->reply + gateway->reply_size, bytes, count);
    gateway->reply_size += count;
    return count;
}

/* libcurl sends a request again if its connection dies, and one write could then happen twice. */
static int send_only_once(void *context, const char *peer, const char *local, int peer_port,
                          int local_port) {
    struct gateway *gateway = context;
    (void)peer, (void)local, (void)peer_port, (void)local_port;
    if (gateway->sent)
        return CURL_PREREQFUNC_ABORT;
    gateway->sent = true;
    return CURL_PREREQFUNC_OK;
}

struct gateway *gateway_open(int port, long timeout_ms) {
    struct gateway *gateway = calloc(1, sizeof *gateway);
    CURL *curl = curl_easy_init();
    if (!gateway || !curl)
        errx(1, "out of memory");
    gateway->curl = curl;
    gateway->port = port;
    curl_easy_setopt(curl, CURLOPT_PROXY, "");
    curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
    curl_easy_setopt(curl, CURLOPT_FAILONERROR, 1L);
    curl_easy_setopt(curl, CURLOPT_TIMEOUT_MS, timeout_ms);
    curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, collect);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, gateway);
    curl_easy_setopt(curl, CURLOPT_PREREQFUNCTION, send_only_once);
    curl_easy_setopt(curl, CURLOPT_PREREQDATA, gateway);
    return gateway;
}

void gateway_close(struct gateway *gateway) {
    yajl_tree_free(gateway->answer);
    curl_easy_cleanup(gateway->curl);
    free(gateway);
}

static yajl_val field(yajl_val object, const char *name, yajl_type type) {
    return object ? yajl_tree_get(object, (const char *[]){name, NULL}, type) : NULL;
}

static enum outcome post(struct gateway *gateway, const char *method) {
    char url[64];
    snprintf(url, sizeof url, "http://127.0.0.1:%d/v3/kv/%s", gateway->port, method);
    curl_easy_setopt(gateway->curl, CURLOPT_URL, url);
    curl_easy_setopt(gateway->curl, CURLOPT_POSTFIELDS, gateway->request);
    gateway->sent = false;
    gateway->reply_size = 0;
    CURLcode failure = curl_easy_perform(gateway->curl);
    gateway->reply[gateway->reply_size] = '\0';
    yajl_tree_free(gateway->answer);
    gateway->answer = failure ? NULL : yajl_tree_parse(gateway->reply, NULL, 0);
    if (field(gateway->answer, "header", yajl_t_object))
        return ANSWERED;
    return gateway->sent ? UNANSWERED : NOT_SENT;
}

enum outcome gateway_get(struct gateway *gateway, const char *key, bool serializable,
                         int64_t *value) {
    snprintf(gateway->request, sizeof gateway->request, "{\"key\":\"%s\",\"serializable\":%s}",
             encode(key).text, serializable ? "true" : "false");
    enum outcome outcome = post(gateway, "range");
    yajl_val pairs = field(gateway->answer, "kvs", yajl_t_array);
    yajl_val pair = pairs && pairs->u.array.len ? pairs->u.array.values[0] : NULL;
    yajl_val code = field(pair, "value", yajl_t_string);
    *value = decode_number(YAJL_GET_STRING(code));
    return outcome;
}

enum outcome gateway_put(struct gateway *gateway, const char *key, int64_t value) {
    snprintf(gateway->request, sizeof gateway->request, "{\"key\":\"%s\",\"value\":\"%s\"}",
             encode(key).text, encode_number(value).text);
    return post(gateway, "put");
}

enum outcome gateway_swap(struct gateway *gateway, const char *key, int64_t old, int64_t value,
                          bool *swapped) {
    snprintf(gateway->request, sizeof gateway->request,
             "{\"compare\":[{\"key\":\"%s\",\"target\":\"VALUE\",\"value\":\"%s\"}],"
             "\"success\":[{\"requestPut\":{\"key\":\"%s\",\"value\":\"%s\"}}]}",
             encode(key).text, encode_number(old).text, encode(key).text,
             encode_number(value).text);
    enum outcome outcome = post(gateway, "txn");
    *swapped = field(gateway->answer, "succeeded", yajl_t_true) != NULL;
    return outcome;
}
