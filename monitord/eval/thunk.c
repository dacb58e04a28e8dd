/* Evaluates thunks, and keeps their values for as long as they are right. See machine.h. */
#include "eval/machine.h"

value thunk_evaluate(struct thunk *thunk, struct evaluator *evaluator) {
    struct context *context = &evaluator->context;
    if (thunk->stamp == context->epoch) {
        context->primed_reads++;
        return thunk->value;
    }
    uint64_t primed_reads = context->primed_reads;
    value result = run_guarded(thunk->code, thunk->frame, evaluator);
    thunk->stamp = context->primed_reads == primed_reads ? context->view : context->epoch;
    uint64_t born = thunk->born > thunk->stamp ? thunk->born : thunk->stamp;
    if (born < context->since && value_is_object(result)) {
        result = value_keep(result);
        vector_push(&evaluator->held, (struct held){result, born});
    }
    return thunk->value = result;
}

void adopt_held(struct evaluator *evaluator, size_t from, uint64_t since) {
    size_t count = from;
    for (size_t i = from; i < evaluator->held.count; i++) {
        struct held held = evaluator->held.items[i];
        if (held.born >= since)
            nursery_adopt(held.value);
        else
            evaluator->held.items[count++] = held;
    }
    evaluator->held.count = count;
}
