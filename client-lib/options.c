#include "options.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/un.h>
#include <unistd.h>

struct word {
    const char *text;
    int length;
};

static bool word_is(struct word word, const char *text) {
    return (size_t)word.length == strlen(text) && !memcmp(word.text, text, (size_t)word.length);
}

static bool copy_word(char *out, size_t size, struct word word) {
    return (size_t)snprintf(out, size, "%.*s", word.length, word.text) < size;
}

static struct word whole(const char *text) {
    return (struct word){text, (int)strnlen(text, INT_MAX)};
}

/* Takes the leading digits off the word. */
static bool take_number(struct word *word, uint64_t most, uint64_t *number) {
    const char *first = word->text;
    for (*number = 0; word->length && *word->text >= '0' && *word->text <= '9'; word->length--) {
        *number = *number * 10 + (uint64_t)(*word->text++ - '0');
        if (*number > most)
            return false;
    }
    return word->text != first;
}

static bool read_number(struct word word, uint64_t most, uint64_t *number) {
    return take_number(&word, most, number) && !word.length;
}

/* Rounds up to a power of two, and to `least`. */
static bool read_size(struct word word, uint64_t least, uint64_t *size) {
    uint64_t number;
    if (!take_number(&word, LARGEST_BUFFER, &number))
        return false;
    int shift = word_is(word, "k") ? 10 : word_is(word, "m") ? 20 : 0;
    if ((word.length && !shift) || number << shift > LARGEST_BUFFER)
        return false;
    for (*size = least; *size < number << shift;)
        *size *= 2;
    return true;
}

static bool read_option(struct options *options, struct word key, struct word value) {
    if (word_is(key, "spool"))
        return copy_word(options->spool, sizeof options->spool, value);
    if (word_is(key, "token_file"))
        return copy_word(options->token_file, sizeof options->token_file, value);
    if (word_is(key, "ca_file"))
        return copy_word(options->ca_file, sizeof options->ca_file, value);
    if (word_is(key, "server_name"))
        return copy_word(options->server_name, sizeof options->server_name, value);
    if (word_is(key, "buffer"))
        return read_size(value, LEAST_BUFFER, &options->buffer);
    if (word_is(key, "journal"))
        return read_size(value, LEAST_JOURNAL, &options->journal);
    if (word_is(key, "close_ms"))
        return read_number(value, INT_MAX, &options->close_ms);
    options->wait = word_is(value, "on");
    return word_is(key, "wait") && (options->wait || word_is(value, "off"));
}

static bool read_list(struct options *options, const char *list, struct trouble *trouble) {
    while (list && *(list += strspn(list, ", "))) {
        int length = (int)strcspn(list, ","), key = (int)strcspn(list, "=,");
        if (key == length || !read_option(options, (struct word){list, key},
                                          (struct word){list + key + 1, length - key - 1}))
            return trouble_fail(trouble,
                                "cannot read the option \"%.*s\"; there are buffer=SIZE, "
                                "journal=SIZE, wait=on|off, spool=PATH, close_ms=N, "
                                "token_file=PATH, ca_file=PATH and server_name=HOST",
                                length < 100 ? length : 100, list);
        list += length;
    }
    return true;
}

static bool read_host_and_port(struct options *options, const char *text) {
    const char *colon = strrchr(text, ':');
    uint64_t port;
    if (!colon || !read_number(whole(colon + 1), UINT16_MAX, &port) || !port)
        return false;
    snprintf(options->port, sizeof options->port, "%u", (uint16_t)port);
    struct word host = {text, (int)(colon - text)};
    if (host.length > 2 && text[0] == '[' && colon[-1] == ']')
        host = (struct word){text + 1, host.length - 2};
    return host.length && copy_word(options->place, NAME_SIZE, host);
}

static bool read_address(struct options *options, const char *address) {
    static const char *const prefixes[] = {"unix:", "tcp:", "tls:", "file:"};
    for (enum scheme scheme = SCHEME_UNIX; scheme <= SCHEME_FILE; scheme++) {
        if (strncmp(address, prefixes[scheme], strlen(prefixes[scheme])) != 0)
            continue;
        const char *rest = address + strlen(prefixes[scheme]);
        options->scheme = scheme;
        if (scheme == SCHEME_TCP || scheme == SCHEME_TLS)
            return read_host_and_port(options, rest);
        return *rest && copy_word(options->place, sizeof options->place, whole(rest));
    }
    return false;
}

static bool read_name(struct options *options, const char *name) {
    if (!name)
        name = secure_getenv("GHOSTLOCK_NODE");
    if (name && *name)
        return copy_word(options->name, sizeof options->name, whole(name));
    snprintf(options->name, sizeof options->name, "%.200s-%d", program_invocation_short_name,
             (int)getpid());
    return true;
}

/* For a path that is used at each connection, when the host may have changed its folder. One that
 * would not fit stays relative. */
static void make_absolute(char *path, size_t size) {
    char *folder = *path && *path != '/' ? getcwd(NULL, 0) : NULL, *absolute;
    if (folder && asprintf(&absolute, "%s/%s", folder, path) >= 0) {
        if (strlen(absolute) < size)
            copy_word(path, size, whole(absolute));
        free(absolute);
    }
    free(folder);
}

bool options_read(struct options *options, const char *address, const char *name, const char *list,
                  struct trouble *trouble) {
    *options = (struct options){.buffer = 1 << 20, .journal = 16 << 20, .close_ms = 2000};
    if (!read_name(options, name))
        return trouble_fail(trouble, "a name may have at most %d bytes", NAME_SIZE - 1);
    if (!copy_word(options->address, sizeof options->address, whole(address)) ||
        !read_address(options, address))
        return trouble_fail(trouble,
                            "the address \"%.200s\" is none of unix:PATH, tcp:HOST:PORT, "
                            "tls:HOST:PORT and file:PATH",
                            address);
    size_t longest = sizeof(struct sockaddr_un){0}.sun_path - 1;
    if (options->scheme == SCHEME_UNIX && strlen(options->place) > longest)
        return trouble_fail(trouble, "a socket's path may have at most %zu bytes", longest);
    if (!read_list(options, list, trouble) ||
        !read_list(options, secure_getenv("GHOSTLOCK_OPTIONS"), trouble))
        return false;
    if (options->scheme == SCHEME_UNIX)
        make_absolute(options->place, longest + 1);
    make_absolute(options->token_file, sizeof options->token_file);
    return true;
}
