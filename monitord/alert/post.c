#include "alert/post.h"

#include "json/utf8.h"

#include <curl/curl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

enum { TIMEOUT_SECONDS = 10, LONGEST_ANSWER = 200, LONGEST_RETRY_SECONDS = 86400 };

struct post {
    CURL *curl;
    struct curl_slist *headers;
    char *host; /* libcurl's to free */
    pthread_t thread;
    bool has_thread;
    atomic_bool ended, abandoned;

    /* The request's thread has these until it has ended. */
    struct text body, answer, failure;
    char detail[CURL_ERROR_SIZE];
    nanos retry_after;
};

static size_t keep_answer(char *bytes, size_t size, size_t count, void *context) {
    struct text *answer = context;
    size_t length = size * count, room = LONGEST_ANSWER - answer->length;
    text_append(answer, bytes, length < room ? length : room);
    return length;
}

static int is_abandoned(void *post, curl_off_t expected, curl_off_t received, curl_off_t to_send,
                        curl_off_t sent) {
    (void)expected, (void)received, (void)to_send, (void)sent;
    return ((struct post *)post)->abandoned;
}

static bool add_path(CURLU *url, const char *path) {
    char *given;
    if (curl_url_get(url, CURLUPART_PATH, &given, 0) != CURLUE_OK)
        return false;
    struct text whole = {0};
    text_add(&whole, given);
    while (whole.length && whole.bytes[whole.length - 1] == '/')
        text_truncate(&whole, whole.length - 1);
    if (whole.length < strlen(path) || strcmp(whole.bytes + whole.length - strlen(path), path) != 0)
        text_add(&whole, path);
    bool added = curl_url_set(url, CURLUPART_PATH, whole.bytes, 0) == CURLUE_OK;
    text_free(&whole);
    curl_free(given);
    return added;
}

static bool set_url(struct post *post, const char *written, const char *path) {
    CURLU *url = curl_url();
    char *whole = NULL;
    bool suits =
        url && (curl_strnequal(written, "http://", 7) || curl_strnequal(written, "https://", 8)) &&
        curl_url_set(url, CURLUPART_URL, written, 0) == CURLUE_OK &&
        (!path || add_path(url, path)) &&
        curl_url_get(url, CURLUPART_HOST, &post->host, 0) == CURLUE_OK &&
        curl_url_get(url, CURLUPART_URL, &whole, 0) == CURLUE_OK &&
        curl_easy_setopt(post->curl, CURLOPT_URL, whole) == CURLE_OK;
    curl_free(whole);
    curl_url_cleanup(url);
    return suits;
}

/* Redirects stay off, as they are by default: a POST would arrive as a GET, and pass for sent. */
static bool set_options(struct post *post, const char *authority_file) {
    CURL *curl = post->curl;
    post->headers = curl_slist_append(NULL, "Content-Type: application/json");
    if (!post->headers || !curl_slist_append(post->headers, "Expect:"))
        return false;
    /* Without the second, the system's folder of certificates would be trusted too. */
    if (authority_file) {
        curl_easy_setopt(curl, CURLOPT_CAPATH, (char *)NULL);
        if (curl_easy_setopt(curl, CURLOPT_CAINFO, authority_file) != CURLE_OK)
            return false;
    }
    return !curl_easy_setopt(curl, CURLOPT_HTTPHEADER, post->headers) &&
           !curl_easy_setopt(curl, CURLOPT_USERAGENT, "monitord") &&
           !curl_easy_setopt(curl, CURLOPT_NOSIGNAL, 1L) &&
           !curl_easy_setopt(curl, CURLOPT_TIMEOUT, (long)TIMEOUT_SECONDS) &&
           !curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, post->detail) &&
           !curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, keep_answer) &&
           !curl_easy_setopt(curl, CURLOPT_WRITEDATA, (void *)&post->answer) &&
           !curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, is_abandoned) &&
           !curl_easy_setopt(curl, CURLOPT_XFERINFODATA, (void *)post) &&
           !curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L);
}

/* libcurl counts its initialisations, which must come before any thread uses it. */
struct post *post_new(const char *url, const char *path, const char *authority_file,
                      struct error *error) {
    if (curl_global_init(CURL_GLOBAL_DEFAULT) != CURLE_OK) {
        error_set(error, "cannot start libcurl");
        return NULL;
    }
    struct post *post = must_zalloc(sizeof *post);
    post->curl = curl_easy_init();
    if (!post->curl || !set_options(post, authority_file))
        error_set(error, "cannot set up libcurl");
    else if (!set_url(post, url, path))
        error_set(error, "this needs a URL such as https://host/path, with no blank in it");
    else
        return post;
    post_free(post);
    return NULL;
}

void post_free(struct post *post) {
    post->abandoned = true;
    if (post->has_thread)
        pthread_join(post->thread, NULL);
    curl_easy_cleanup(post->curl);
    curl_slist_free_all(post->headers);
    curl_free(post->host);
    curl_global_cleanup();
    text_free(&post->body);
    text_free(&post->answer);
    text_free(&post->failure);
    free(post);
}

const char *post_host(const struct post *post) {
    return post->host;
}

static void judge_answer(struct post *post) {
    long status = 0;
    curl_off_t seconds = 0;
    curl_easy_getinfo(post->curl, CURLINFO_RESPONSE_CODE, &status);
    if (status / 100 == 2)
        return;
    curl_easy_getinfo(post->curl, CURLINFO_RETRY_AFTER, &seconds);
    post->retry_after = nanos_min(nanos_max(seconds, 0), LONGEST_RETRY_SECONDS) * SECOND;
    text_printf(&post->failure, "it answered with the status %ld", status);
    /* A short reason helps, but not a web page, nor anything that may repeat the path. */
    const char *answer = text_string(&post->answer);
    if (answer[0] && !strpbrk(answer, "/%<"))
        text_printf(&post->failure, " (%.*s)", utf8_fit(answer, (int)strcspn(answer, "\r\n")),
                    answer);
}

static void *perform(void *context) {
    struct post *post = context;
    curl_easy_setopt(post->curl, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)post->body.length);
    curl_easy_setopt(post->curl, CURLOPT_POSTFIELDS, text_string(&post->body));
    CURLcode code = curl_easy_perform(post->curl);
    if (code == CURLE_OK)
        judge_answer(post);
    else
        text_add(&post->failure, post->detail[0] ? post->detail : curl_easy_strerror(code));
    post->ended = true;
    return NULL;
}

void post_begin(struct post *post, struct text *body) {
    text_free(&post->body);
    text_free(&post->answer);
    text_free(&post->failure);
    post->retry_after = 0;
    post->body = *body;
    *body = (struct text){0};
    post->has_thread = pthread_create(&post->thread, NULL, perform, post) == 0;
    if (!post->has_thread) {
        text_add(&post->failure, "cannot start a thread");
        post->ended = true;
    }
}

bool post_poll(struct post *post, struct post_result *result) {
    if (!atomic_exchange(&post->ended, false))
        return false;
    if (post->has_thread)
        pthread_join(post->thread, NULL);
    post->has_thread = false;
    *result = (struct post_result){post->failure.bytes, post->retry_after};
    return true;
}
