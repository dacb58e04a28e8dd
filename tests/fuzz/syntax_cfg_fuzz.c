#include "syntax/cfg.h"
#include "syntax_target.h"

static bool read_cfg(struct arena *arena, const struct source *source, struct error *error) {
    return parse_cfg(arena, source, error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_reader(data, size, read_cfg);
}
