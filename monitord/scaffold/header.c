/* Each name that a program calls is a macro over a static function. The macro adds the caller's
 * position, and under GHOST_ERASE keeps the call in a branch that is never taken. */
#include "base/hash.h"
#include "model/loaded.h"
#include "model/signature.h"
#include "scaffold/scaffold.h"

#include <ctype.h>
#include <inttypes.h>

static const struct c_type {
    const char *declared, *wrapper;
} c_types[] = {
    [SCALAR_NONE] = {"ghost_value ", NULL},
    [SCALAR_INTEGER] = {"int64_t ", "ghost_int"},
    [SCALAR_BOOLEAN] = {"bool ", "ghost_bool"},
    [SCALAR_NAME] = {"const char *", "ghost_str"},
};

typedef VECTOR(const char *) name_list;

struct header {
    struct text *out;
    struct arena arena;
    struct model *model;
    const char *prefix, *shouted; /* the second in capitals */
    name_list actions, variables; /* the C names given so far */
};

static bool is_name_character(char character) {
    return isalnum((unsigned char)character) || character == '_';
}

static char *spell_in_c(struct arena *arena, const char *name) {
    char *spelt = arena_strdup(arena, name);
    for (char *at = spelt; *at; at++)
        if (!is_name_character(*at))
            *at = '_';
    return spelt;
}

static bool is_taken(const name_list *taken, const char *name) {
    VECTOR_EACH(each, taken)
        if (strcmp(*each, name) == 0)
            return true;
    return false;
}

/* I!Op and I_Op would be spelt alike, so the later becomes I_Op_2. */
static const char *take_name(struct arena *arena, name_list *taken, const char *name) {
    const char *spelt = spell_in_c(arena, name), *unique = spelt;
    for (int number = 2; is_taken(taken, unique); number++)
        unique = arena_printf(arena, "%s_%d", spelt, number);
    vector_push(taken, unique);
    return unique;
}

/* An escaped question mark begins no trigraph. */
static void add_literal(struct text *out, const char *string) {
    text_add_char(out, '"');
    for (; *string; string++)
        text_printf(out, strchr("\\\"?", *string) ? "\\%c" : "%c", *string);
    text_add_char(out, '"');
}

static void add_within_comment(struct text *out, const char *words) {
    for (; *words; words++) {
        bool is_mark = !strncmp(words, "*/", 2) || !strncmp(words, "/*", 2);
        text_printf(out, is_mark || !strncmp(words, "??", 2) ? "%c " : "%c", *words);
    }
}

static void add_value(struct text *out, enum scalar_kind kind, const char *name) {
    if (c_types[kind].wrapper)
        text_printf(out, "%s(%s)", c_types[kind].wrapper, name);
    else
        text_add(out, name);
}

/* Begins the function behind the macro PREFIX_VERB_NAME, up to its parameter `lock`. */
static void begin_function(const struct header *header, const char *verb, const char *name) {
    const char *prefix = header->prefix;
    bool has_position = strcmp(verb, "release") == 0;
    text_printf(header->out, "#define %s_%s_%s(...) %s_CALL_(%s_do_%s_%s(%s__VA_ARGS__))\n", prefix,
                verb, name, header->shouted, prefix, verb, name,
                has_position ? "GHOST_HERE, " : "");
    text_printf(header->out, "static inline void %s_do_%s_%s(%sghost_lock *lock", prefix, verb,
                name, has_position ? "const char *at, " : "");
}

/* The prefix keeps a parameter clear of C's keywords and of the program's macros. */
static void add_arguments(struct header *header, size_t action) {
    const struct action_info *info = model_action(header->model, action);
    struct text body = {0};
    name_list taken = {0};
    for (size_t i = 0; i < info->arity; i++) {
        enum scalar_kind kind = model_argument_kind(header->model, action, i);
        const char *name = take_name(&header->arena, &taken,
                                     arena_printf(&header->arena, "arg_%s", info->parameters[i]));
        text_printf(header->out, ", %s%s", c_types[kind].declared, name);
        text_add(&body, "    ghost_arg(lock, ");
        add_value(&body, kind, name);
        text_add(&body, ");\n");
    }
    text_printf(header->out, ") {\n%s", text_string(&body));
    text_free(&body);
    vector_free(&taken);
}

static void add_action(struct header *header, size_t action) {
    const struct action_info *info = model_action(header->model, action);
    const char *name = take_name(&header->arena, &header->actions, info->name);
    struct text *out = header->out;
    text_add(out, "\n/* ");
    add_within_comment(out, info->name);
    if (info->guards) {
        text_add(out, " needs the guards ");
        add_within_comment(out, info->guards);
    }
    text_add(out,
             info->environment ? "; only the node \"environment\" may report it */\n" : " */\n");

    begin_function(header, "release", name);
    add_arguments(header, action);
    text_add(out, "    ghost_release_at(lock, ");
    add_literal(out, info->name);
    text_add(out, ", GHOST_DONE, at);\n}\n");

    begin_function(header, "intend", name);
    add_arguments(header, action);
    text_add(out, "    ghost_intend(lock, ");
    add_literal(out, info->name);
    text_add(out, ");\n}\n");
}

static void add_variable(struct header *header, size_t variable) {
    static const char *const verbs[] = {"before", "after"};
    const char *label = model_spec(header->model)->variables.items[variable].name;
    const char *name = take_name(&header->arena, &header->variables, label);
    enum scalar_kind kind = model_variable_kind(header->model, variable);
    text_printf(header->out, "\n/* The variable %s */\n", label);
    for (size_t i = 0; i < COUNT_OF(verbs); i++) {
        begin_function(header, verbs[i], name);
        text_printf(header->out, ", %svalue) {\n    ghost_%s(lock, ", c_types[kind].declared,
                    verbs[i]);
        add_literal(header->out, label);
        text_add(header->out, ", ");
        add_value(header->out, kind, "value");
        text_add(header->out, ");\n}\n");
    }
}

/* In this text, $ is the prefix and @ is the same in capitals. */
static const char preamble[] =
    " *\n"
    " *   $_release_ACTION(lock, arguments...)  ends a section as a step of the action.\n"
    " *   $_intend_ACTION(lock, arguments...)   says the same before ghost_acquire. End that\n"
    " *       section with ghost_release(lock, NULL) or ghost_release_unknown(lock, NULL).\n"
    " *   $_before_VARIABLE(lock, value), $_after_VARIABLE(lock, value)  report the state.\n"
    " */\n"
    "#ifndef @_GHOST_H\n"
    "#define @_GHOST_H\n\n"
    "#include <ghostlock.h>\n\n"
    "/* A misspelt name is no valid C, but older compilers only warn of it. */\n"
    "#ifndef __cplusplus\n"
    "#pragma GCC diagnostic error \"-Wimplicit-function-declaration\"\n"
    "#endif\n\n"
    "#ifdef GHOST_ERASE\n"
    "#define @_CALL_(call) (0 ? (call) : (void)0)\n"
    "#else\n"
    "#define @_CALL_(call) (call)\n"
    "#endif\n";

static void add_preamble(const struct header *header) {
    text_printf(header->out, "/* The actions and variables of %s, for C and C++.\n",
                model_name(header->model));
    for (const char *at = preamble; *at; at++) {
        if (*at == '$' || *at == '@')
            text_add(header->out, *at == '$' ? header->prefix : header->shouted);
        else
            text_add_char(header->out, *at);
    }
}

static const char *recase(struct arena *arena, const char *name, int (*change)(int)) {
    char *changed = arena_strdup(arena, name);
    for (char *at = changed; *at; at++)
        *at = (char)change((unsigned char)*at);
    return changed;
}

bool scaffold_is_prefix(const char *prefix) {
    const char *end = prefix;
    while (is_name_character(*end))
        end++;
    return isalpha((unsigned char)*prefix) && !*end;
}

static const char *default_prefix(struct arena *arena, const char *module) {
    const char *prefix = recase(arena, spell_in_c(arena, module), tolower);
    bool is_free = scaffold_is_prefix(prefix) && strcmp(prefix, "ghost") != 0;
    return is_free ? prefix : arena_printf(arena, "spec_%s", prefix);
}

/* The first line vouches for the rest. Its form must never change. */
static void add_sealed(struct text *out, const char *body) {
    text_printf(out, "/* Written by monitord scaffold; do not edit. Checksum %016" PRIx64 " */\n%s",
                hash_string(body), body);
}

void scaffold_header(struct text *out, struct model *model, const char *prefix) {
    struct text body = {0};
    struct header header = {.out = &body, .model = model};
    header.prefix = prefix ? prefix : default_prefix(&header.arena, model_name(model));
    header.shouted = recase(&header.arena, header.prefix, toupper);
    add_preamble(&header);
    for (size_t i = 0; i < model_action_count(model); i++)
        add_action(&header, i);
    for (size_t i = 0; i < model_spec(model)->variables.count; i++)
        add_variable(&header, i);
    text_add(&body, "\n#endif\n");
    add_sealed(out, body.bytes);
    text_free(&body);
    vector_free(&header.actions);
    vector_free(&header.variables);
    arena_free(&header.arena);
}

bool scaffold_header_is_unedited(const struct text *header) {
    struct text found = {0}, sealed = {0};
    for (size_t i = 0; i < header->length; i++)
        if (header->bytes[i] != '\r')
            text_add_char(&found, header->bytes[i]);
    const char *line_end = strchr(text_string(&found), '\n');
    add_sealed(&sealed, line_end ? line_end + 1 : "");
    bool unedited = found.length == sealed.length && strcmp(text_string(&found), sealed.bytes) == 0;
    text_free(&found);
    text_free(&sealed);
    return unedited;
}
