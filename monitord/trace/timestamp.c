#include "trace/timestamp.h"

#include "json/utf8.h"

#include <time.h>

struct cursor {
    const char *at, *end;
};

static bool at_digit(const struct cursor *cursor) {
    return cursor->at < cursor->end && *cursor->at >= '0' && *cursor->at <= '9';
}

static bool take_one_of(struct cursor *cursor, const char *characters) {
    for (; cursor->at < cursor->end && *characters; characters++) {
        if (*cursor->at == *characters) {
            cursor->at++;
            return true;
        }
    }
    return false;
}

static bool take_number(struct cursor *cursor, int digits, int least, int most, int *number) {
    for (*number = 0; digits > 0 && at_digit(cursor); digits--)
        *number = *number * 10 + (*cursor->at++ - '0');
    return digits == 0 && *number >= least && *number <= most;
}

static int days_in_month(int year, int month) {
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return days[month - 1] + (month == 2 && leap);
}

static int64_t days_before_year(int year) {
    int64_t past = year - 1;
    return past * 365 + past / 4 - past / 100 + past / 400;
}

static bool take_date(struct cursor *cursor, int64_t *seconds) {
    int year, month, day;
    if (!take_number(cursor, 4, 1, 9999, &year) || !take_one_of(cursor, "-") ||
        !take_number(cursor, 2, 1, 12, &month) || !take_one_of(cursor, "-") ||
        !take_number(cursor, 2, 1, days_in_month(year, month), &day))
        return false;
    int64_t days = days_before_year(year) - days_before_year(1970) + day - 1;
    while (--month)
        days += days_in_month(year, month);
    *seconds = days * 86400;
    return true;
}

static bool take_time_of_day(struct cursor *cursor, int64_t *seconds, nanos *fraction) {
    int hour, minute, second;
    if (!take_number(cursor, 2, 0, 23, &hour) || !take_one_of(cursor, ":") ||
        !take_number(cursor, 2, 0, 59, &minute) || !take_one_of(cursor, ":") ||
        !take_number(cursor, 2, 0, 60, &second))
        return false;
    *seconds += hour * 3600 + minute * 60 + second;
    *fraction = 0;
    if (!take_one_of(cursor, ".,"))
        return true;
    bool has_digits = at_digit(cursor);
    for (nanos place = SECOND / 10; at_digit(cursor); place /= 10)
        *fraction += (*cursor->at++ - '0') * place;
    return has_digits;
}

/* Loggers often leave the colon out of an offset, or its minutes. */
static bool take_zone(struct cursor *cursor, int64_t *seconds) {
    int hours, minutes = 0;
    if (take_one_of(cursor, "Zz"))
        return true;
    bool west = take_one_of(cursor, "-");
    if ((!west && !take_one_of(cursor, "+")) || !take_number(cursor, 2, 0, 23, &hours))
        return false;
    if ((take_one_of(cursor, ":") || at_digit(cursor)) && !take_number(cursor, 2, 0, 59, &minutes))
        return false;
    *seconds += (west ? 1 : -1) * (hours * 3600 + minutes * 60);
    return true;
}

bool timestamp_parse(const char *string, size_t length, nanos *time, struct error *error) {
    struct cursor cursor = {string, string + length};
    int shown = utf8_fit(string, length < 64 ? (int)length : 64);
    int64_t seconds;
    nanos fraction;
    bool local = take_date(&cursor, &seconds) && take_one_of(&cursor, "Tt ") &&
                 take_time_of_day(&cursor, &seconds, &fraction);
    if (local && cursor.at == cursor.end)
        return error_fail(error, "the time \"%.*s\" has no zone: add Z, or an offset like +01:00",
                          shown, string);
    if (!local || !take_zone(&cursor, &seconds) || cursor.at != cursor.end)
        return error_fail(error, "\"%.*s\" is not an RFC 3339 time like 2026-03-01T12:00:00.25Z",
                          shown, string);
    if (__builtin_mul_overflow(seconds, SECOND, time) ||
        __builtin_add_overflow(*time, fraction, time))
        return error_fail(error, "the time \"%.*s\" is outside the years 1678 to 2261", shown,
                          string);
    return true;
}

void timestamp_print(struct text *out, nanos time) {
    time_t seconds = time / SECOND - (time % SECOND < 0);
    int fraction = (int)((time % SECOND + SECOND) % SECOND);
    struct tm parts;
    char whole[32];
    strftime(whole, sizeof whole, "%Y-%m-%dT%H:%M:%S", gmtime_r(&seconds, &parts));
    text_add(out, whole);
    int digits = 9;
    for (; digits && fraction % 1000 == 0; digits -= 3)
        fraction /= 1000;
    if (digits)
        text_printf(out, ".%0*d", digits, fraction);
    text_add_char(out, 'Z');
}
