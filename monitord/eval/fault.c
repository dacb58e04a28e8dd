/* Notes where an evaluation failed, which is cheap, and puts that in words on request. */
#include "eval/machine.h"

void fail_unset(struct evaluator *evaluator, const struct code *code, uint32_t variable,
                bool is_primed) {
    struct fault *fault = &evaluator->fault;
    blame(evaluator, code);
    fault->is_unset = true;
    fault->is_primed = is_primed || evaluator->context.next == evaluator->beyond;
    fault->variable = variable;
    value_failure()->kind = FAILURE_MODEL;
    value_failure()->error.message[0] = '\0';
    value_fail_again();
}

/* Recursion repeats its calls, so each is listed once, with a count. */
static void note_call(struct fault *fault, const struct ir *call) {
    size_t at = 0;
    while (at < fault->chain_length && fault->chain[at] != call)
        at++;
    if (at == MAX_CHAIN) {
        fault->is_chain_cut = true;
    } else if (at == fault->chain_length) {
        fault->chain[fault->chain_length++] = call;
        fault->repeats[at] = 1;
    } else {
        fault->repeats[at]++;
    }
}

static void note_sites(struct fault *fault, const struct site *site) {
    for (; site; site = site->outer)
        note_call(fault, site->call);
}

void fault_note(struct evaluator *evaluator, const struct failure *failure) {
    struct fault *fault = &evaluator->fault;
    const struct context *context = &evaluator->context;
    if (fault->is_noted)
        return;
    fault->is_noted = true;
    fault->result = fault->is_unset                     ? EVAL_UNSET
                    : failure_is_limit(failure)         ? EVAL_CUT_SHORT
                    : failure->kind == FAILURE_INFINITE ? EVAL_INFINITE
                                                        : EVAL_FAILED;
    memcpy(fault->cause.message, failure->error.message, strlen(failure->error.message) + 1);
    fault->node = context->at->node;
    if (fault->is_unset && fault->node->kind != IR_VARIABLE) {
        fault->unset = (struct ir){IR_VARIABLE, .span = fault->node->span,
                                   .summary.level = LEVEL_STATE, .variable = fault->variable};
        fault->node = &fault->unset;
    }
    fault->chain_length = 0;
    fault->is_chain_cut = false;
    if (!context->calls || context->calls->call != context->at)
        note_sites(fault, context->at->site);
    for (const struct activation *active = context->calls; active; active = active->outer) {
        if (active->call->node)
            note_call(fault, active->call->node);
        note_sites(fault, active->call->site);
    }
}

struct trial {
    struct code *code;
    struct frame *frame;
    struct evaluator *evaluator;
    value result;
};

static void try_code(void *context) {
    struct trial *trial = context;
    trial->result = run(trial->code, trial->frame, trial->evaluator);
}

value run_on_trial(struct code *code, struct frame *frame, struct evaluator *evaluator) {
    struct trial trial = {code, frame, evaluator, VALUE_NONE};
    struct context context = evaluator->context;
    if (value_try(try_code, NULL, &trial))
        return trial.result;
    evaluator->context = context;
    if (failure_is_limit(value_failure()))
        value_fail_again();
    evaluator->fault.is_noted = evaluator->fault.is_unset = false;
    return VALUE_NONE;
}

const struct ir *eval_failed_node(const struct evaluator *evaluator) {
    return evaluator->fault.node;
}

static const char *callee_name(const struct ir *call) {
    switch (call->kind) {
    case IR_CALL:
        return call->definition->name;
    case IR_CALL_PARAMETER:
        return call->binder->name;
    default:
        return call->native->name;
    }
}

static void describe_chain(const struct fault *fault, struct error *error) {
    struct text chain = {0};
    for (size_t i = 0; i < fault->chain_length; i++) {
        const struct ir *call = fault->chain[i];
        text_printf(&chain, "\n  in %s", callee_name(call));
        if (call->span.source) {
            text_add(&chain, ", used at ");
            span_print_place(&chain, call->span);
        }
        if (fault->repeats[i] > 1)
            text_printf(&chain, " (%zu times)", fault->repeats[i]);
    }
    if (fault->is_chain_cut)
        text_add(&chain, "\n  and so on");
    error_append(error, "%s", text_string(&chain));
    text_free(&chain);
}

void eval_describe_failure(const struct evaluator *evaluator, struct error *error) {
    const struct fault *fault = &evaluator->fault;
    struct error cause = fault->cause;
    if (fault->result == EVAL_UNSET)
        error_set(&cause, "%s%s is read before it is given a value",
                  evaluator->spec->variables.items[fault->variable].name,
                  fault->is_primed ? "'" : "");
    if (fault->node->span.source)
        span_error(error, fault->node->span, "%s", cause.message);
    else
        *error = cause;
    describe_chain(fault, error);
}
