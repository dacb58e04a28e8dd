/* Deep recursion. An evaluation takes only a little of its caller's stack, and then moves to a
 * large one of its own. Using that up is a failure like any other. */
#include "eval/machine.h"

#include <sys/mman.h>
#include <ucontext.h>

#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define SANITIZED_STACK
#endif
#endif
#if defined(__SANITIZE_ADDRESS__) || defined(SANITIZED_STACK)
#include <sanitizer/common_interface_defs.h>
#else
#define __sanitizer_start_switch_fiber(save, bottom, size) ((void)(save))
#define __sanitizer_finish_switch_fiber(save, bottom, size) ((void)(save))
#endif

/* The reserve is for what runs between two checks: one routine, the compiler, the values' code. */
enum { DEEP_SIZE = 60 << 20, DEEP_RESERVE = 6 << 20 };

struct descent {
    struct code *code;
    struct frame *frame;
    struct evaluator *evaluator;
    value result;
    bool has_failed;
    ucontext_t outer, inner;
    const void *outer_bottom;
    size_t outer_size;
    void *fake_stack;
};

static void descend(void *context) {
    struct descent *descent = context;
    descent->result = run(descent->code, descent->frame, descent->evaluator);
}

static void note_failure(void *context, struct failure *failure) {
    fault_note(((struct descent *)context)->evaluator, failure);
}

/* makecontext passes only ints. A failure must not jump from one stack to the other. */
static void enter_deep_stack(unsigned high, unsigned low) {
    struct descent *descent = (struct descent *)(uintptr_t)((uint64_t)high << 32 | low);
    __sanitizer_finish_switch_fiber(NULL, &descent->outer_bottom, &descent->outer_size);
    descent->has_failed = !value_try(descend, note_failure, descent);
    __sanitizer_start_switch_fiber(NULL, descent->outer_bottom, descent->outer_size);
}

static void switch_stacks(struct descent *descent) {
    char *stack = descent->evaluator->deep_stack;
    uint64_t address = (uintptr_t)descent;
    volatile bool has_returned = false;
    getcontext(&descent->inner);
    descent->inner.uc_stack = (stack_t){.ss_sp = stack, .ss_size = DEEP_SIZE};
    descent->inner.uc_link = &descent->outer;
    makecontext(&descent->inner, (void (*)(void))enter_deep_stack, 2, (unsigned)(address >> 32),
                (unsigned)address);
    /* swapcontext would do, but AddressSanitizer warns of it. */
    getcontext(&descent->outer);
    if (!has_returned) {
        has_returned = true;
        __sanitizer_start_switch_fiber(&descent->fake_stack, stack, DEEP_SIZE);
        setcontext(&descent->inner);
    }
    __sanitizer_finish_switch_fiber(descent->fake_stack, NULL, NULL);
}

value run_deeper(struct code *code, struct frame *frame, struct evaluator *evaluator) {
    if (evaluator->is_on_deep_stack)
        value_fail(FAILURE_TOO_DEEP, "the recursion is too deep; it may have no end");
    if (!evaluator->deep_stack) {
        void *stack = mmap(NULL, DEEP_SIZE, PROT_READ | PROT_WRITE,
                           MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
        if (stack == MAP_FAILED)
            value_fail(FAILURE_MEMORY, "there is no memory for a recursion this deep");
        evaluator->deep_stack = stack;
    }
    struct descent descent = {.code = code, .frame = frame, .evaluator = evaluator};
    uintptr_t floor = evaluator->context.stack_floor;
    evaluator->context.stack_floor = (uintptr_t)evaluator->deep_stack + DEEP_RESERVE;
    evaluator->is_on_deep_stack = true;
    switch_stacks(&descent);
    evaluator->is_on_deep_stack = false;
    evaluator->context.stack_floor = floor;
    if (descent.has_failed) {
        stack_free(evaluator);
        value_fail_again();
    }
    return descent.result;
}

void stack_free(struct evaluator *evaluator) {
    if (evaluator->deep_stack)
        munmap(evaluator->deep_stack, DEEP_SIZE);
    evaluator->deep_stack = NULL;
}
