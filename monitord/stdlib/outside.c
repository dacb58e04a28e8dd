/* IOUtils and CSV. A model may read the environment, but can never run a command or write a file.
 * Running is refused at load time. Writing is refused only when it is evaluated, since many models
 * write just when they have found a fault, and are of use until then. */
#include "stdlib/modules.h"
#include "stdlib/native.h"

#include <errno.h>

value refuse_to_write(struct evaluator *evaluator, const value *args) {
    (void)evaluator, (void)args;
    value_fail(FAILURE_MODEL, "refused: a model may not write a file");
}

NATIVE(environment) {
    struct value_list pairs = {0};
    for (char *const *entry = eval_host(evaluator)->environment; entry && *entry; entry++) {
        const char *equals = strchr(*entry, '=');
        if (equals) {
            value_list_push(&pairs, value_string(*entry, (size_t)(equals - *entry)));
            value_list_push(&pairs, value_cstring(equals + 1));
        }
    }
    return function_of_pairs(pairs.items, pairs.count / 2);
}

NATIVE(string_to_integer) {
    size_t length;
    const char *string = string_bytes(args[0], &length);
    size_t sign = string[0] == '-' || string[0] == '+';
    if (length == sign || sign + strspn(string + sign, "0123456789") != length)
        value_fail(FAILURE_DOMAIN, "%s does not spell an integer", value_brief(args[0]));
    errno = 0;
    long long integer = strtoll(string, NULL, 10);
    if (errno)
        value_fail(FAILURE_OVERFLOW, "integer overflow in atoi(%s)", value_brief(args[0]));
    return value_int(integer);
}

static const struct native io_utils_natives[] = {
    {"IOEnv", "", .apply = environment},
    {"atoi", "0", .apply = string_to_integer},
    {"IOSerialize", "LLL", .apply = refuse_to_write},
    {"Serialize", "LLL", .apply = refuse_to_write},
    {"IODeserialize", "00", .apply = NULL},
    {"Deserialize", "00", .apply = NULL},
    {"IOExec", "0", .apply = NULL},
    {"IOEnvExec", "00", .apply = NULL},
    {"IOExecTemplate", "00", .apply = NULL},
    {"IOEnvExecTemplate", "000", .apply = NULL},
};

const struct library_module io_utils_module = MODULE("IOUtils", io_utils_natives, IOUtils_text);

static const struct native csv_natives[] = {
    {"CSVWrite", "LLL", .apply = refuse_to_write},
    {"CSVWriteRecord", "LLLL", .apply = refuse_to_write},
    {"CSVRead", "000", .apply = NULL},
    {"CSVRecords", "0", .apply = NULL},
};

const struct library_module csv_module = MODULE("CSV", csv_natives, NULL);
