/* Files as people save them. */
#include "transcript.h"

#include "testing.h"

#include <stdbool.h>
#include <string.h>
#include <zlib.h>
#include <zstd.h>

#define A "{'action':'A'}"
#define B "{'action':'B'}"

static void assert_text(const char *text, const char *expected) {
    assert_transcript((struct sample){.text = text}, expected);
}

static void assert_bytes(const struct text *bytes, size_t length, const char *expected) {
    assert_transcript((struct sample){.text = bytes->bytes, .length = length}, expected);
}

static void layouts_give_the_same_events(void **unused) {
    (void)unused;
    assert_text("", "");
    assert_text(A "\n" B, "1 " A "\n2 " B);
    assert_text("\xef\xbb\xbf" A "\r\n \t\r\n\xef\xbb\xbf  " B " \r\n\r\n", "1 " A "\n3 " B);
    assert_text(A "\r" B "\r", "1 " A "\n2 " B);
    assert_text("[" A "," B "]", "1 " A "\n1 " B);
    assert_text("\n[\n {\n  'action': 'A', 'x': ']\\\\'\n },\n " B "\n]\n", "3 " A "\n6 " B);
    assert_text("{\n 'action': 'A'\n}\n{\n 'action': 'B'\n}\n", "1 " A "\n4 " B);
    assert_text("[]", "");
}

static void only_an_unfinished_last_line_is_excused(void **unused) {
    (void)unused;
    assert_text(A "\n{'action':'B", "1 " A "\n2 warning: the last line is cut off");
    assert_text(A "\n{'args':[1", "1 " A "\n2 warning: the last line is cut off");
    assert_text("[" A ",\n{'act", "1 " A "\n2 warning: the last line is cut off");
    assert_text("[" A ",\n", "1 " A "\n1 warning: the file is cut off");
    assert_text(A "\n{'action':'B',}", "1 " A "\nerror 2: not JSON");
    assert_text(A "\n{'action':'B\n" A, "1 " A "\nerror 2: not JSON");
    assert_text("{'action':'B'\n" A, "error 1: not JSON");
    assert_text("[{'action':'A',\n" B ",\n" B, "error 1: not JSON");
    assert_text("[" A "\n" B "]", "1 " A "\nerror 2: not JSON: expected ','");
    assert_text("[" A "]\n[" B "]", "1 " A "\nerror 2: there is more text");
    assert_text(A B "\n", "error 1: not JSON");
    assert_text("\naction,args\nA,1\n",
                "error 2: a trace in JSON or EDN cannot begin with `action,args`");
}

static void a_slip_is_reported_once(void **unused) {
    (void)unused;
    assert_text("{'Action':'A'}\n{'Action':'B'}", "1 warning: the field 'Action'\n1 {}\n2 {}");
    assert_text("{'aquire':1,'release':2}",
                "error 1: the section has 'release' but no 'acquire'; the field 'aquire'");
}

static void add_unit(struct text *bytes, unsigned unit, int size, bool big_endian) {
    for (int i = 0; i < size; i++)
        text_add_char(bytes, (char)(unit >> 8 * (big_endian ? size - 1 - i : i)));
}

static void wide_encodings_are_decoded(void **unused) {
    (void)unused;
    for (int form = 0; form < 8; form++) {
        int size = form & 1 ? 4 : 2;
        bool big_endian = form & 2;
        struct text bytes = {0};
        if (form & 4)
            add_unit(&bytes, 0xfeff, size, big_endian);
        for (const char *at = "\r\n{\"action\":\"\xe9*\"}\r\n"; *at; at++) {
            unsigned unit = *at != '*' ? (unsigned char)*at : size == 2 ? 0xd83d : 0x1f600;
            add_unit(&bytes, unit, size, big_endian);
            if (unit == 0xd83d)
                add_unit(&bytes, 0xde00, size, big_endian);
        }
        assert_bytes(&bytes, bytes.length, "2 {'action':'\xc3\xa9\xf0\x9f\x98\x80'}");
        text_free(&bytes);
    }
    assert_text("{'action':'caf\xe9'}\n", "error 1: 'action': a string is not valid UTF-8");
}

enum { PACKED_ROOM = 1 << 20 };

static void add_gzip(struct text *out, const struct text *plain) {
    z_stream stream = {.next_in = (Bytef *)plain->bytes, .avail_in = plain->length};
    char *packed = must_alloc(PACKED_ROOM);
    stream.next_out = (Bytef *)packed;
    stream.avail_out = PACKED_ROOM;
    deflateInit2(&stream, 1, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY);
    assert_int_equal(deflate(&stream, Z_FINISH), Z_STREAM_END);
    text_append(out, packed, stream.total_out);
    deflateEnd(&stream);
    free(packed);
}

static void add_zstd(struct text *out, const struct text *plain) {
    char *packed = must_alloc(PACKED_ROOM);
    text_append(out, packed, ZSTD_compress(packed, PACKED_ROOM, plain->bytes, plain->length, 1));
    free(packed);
}

static void assert_ends_with(const struct text *bytes, size_t length, const char *words) {
    char *transcript = transcript_of((struct sample){.text = bytes->bytes, .length = length});
    const char *last = memrchr(transcript, '\n', strlen(transcript) - 1);
    assert_non_null(strstr(last ? last : transcript, words));
    free(transcript);
}

static void check_packing(void (*add_packed)(struct text *out, const struct text *plain)) {
    struct text plain = {0}, packed = {0}, expected = {0};
    for (int part = 0, line = 1; part < 2; part++) {
        for (int i = 0; i < 20000; i++, line++) {
            text_printf(&plain, "{\"seq\":%d}\n", line);
            text_printf(&expected, "%d {'seq':%d}\n", line, line);
        }
        add_packed(&packed, &plain);
        text_truncate(&plain, 0);
    }
    assert_bytes(&packed, packed.length, expected.bytes);
    assert_ends_with(&packed, packed.length - 2, "cut off");
    assert_ends_with(&packed, packed.length * 3 / 4, "cut off");
    text_add(&packed, "something else");
    assert_ends_with(&packed, packed.length, "data is damaged");
    text_free(&plain);
    text_free(&packed);
    text_free(&expected);
}

static void compressed_files_are_unpacked(void **unused) {
    (void)unused;
    check_packing(add_gzip);
    check_packing(add_zstd);
    assert_text("BZh91AY&SY", "error  it is packed with bzip2");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(layouts_give_the_same_events),
        cmocka_unit_test(only_an_unfinished_last_line_is_excused),
        cmocka_unit_test(a_slip_is_reported_once),
        cmocka_unit_test(wide_encodings_are_decoded),
        cmocka_unit_test(compressed_files_are_unpacked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
