#include "syntax/symbols.h"

#include "base/memory.h"

#include <string.h>

/* clang-format off */
#define MARK(...) {{__VA_ARGS__}, ROLE_MARK, 0, 0}

static const struct symbol symbols[] = {
    /* The ranges are those that SANY applies. */
    {{"=>", "⇒"}, ROLE_INFIX, 1, 1},
    {{"<=>", "\\equiv", "≡", "⇔"}, ROLE_INFIX, 2, 2},
    {{"~>", "↝"}, ROLE_INFIX, 2, 2},
    {{"-+->", "⇸"}, ROLE_INFIX, 2, 2},
    {{"/\\", "\\land", "∧"}, ROLE_INFIX_LEFT, 3, 3},
    {{"\\/", "\\lor", "∨"}, ROLE_INFIX_LEFT, 3, 3},
    {{"="}, ROLE_INFIX, 5, 5},
    {{"/=", "#", "≠"}, ROLE_INFIX, 5, 5},
    {{"<"}, ROLE_INFIX, 5, 5},
    {{">"}, ROLE_INFIX, 5, 5},
    {{"<=", "=<", "\\leq", "≤"}, ROLE_INFIX, 5, 5},
    {{">=", "\\geq", "≥"}, ROLE_INFIX, 5, 5},
    {{"\\in", "∈"}, ROLE_INFIX, 5, 5},
    {{"\\notin", "∉"}, ROLE_INFIX, 5, 5},
    {{"\\subseteq", "⊆"}, ROLE_INFIX, 5, 5},
    {{"\\subset", "⊂"}, ROLE_INFIX, 5, 5},
    {{"\\supseteq", "⊇"}, ROLE_INFIX, 5, 5},
    {{"\\supset", "⊃"}, ROLE_INFIX, 5, 5},
    {{"\\sqsubseteq", "⊑"}, ROLE_INFIX, 5, 5},
    {{"\\sqsubset", "⊏"}, ROLE_INFIX, 5, 5},
    {{"\\sqsupseteq", "⊒"}, ROLE_INFIX, 5, 5},
    {{"\\sqsupset", "⊐"}, ROLE_INFIX, 5, 5},
    {{"\\prec", "≺"}, ROLE_INFIX, 5, 5},
    {{"\\preceq", "⪯"}, ROLE_INFIX, 5, 5},
    {{"\\succ", "≻"}, ROLE_INFIX, 5, 5},
    {{"\\succeq", "⪰"}, ROLE_INFIX, 5, 5},
    {{"\\ll", "≪"}, ROLE_INFIX, 5, 5},
    {{"\\gg", "≫"}, ROLE_INFIX, 5, 5},
    {{"\\sim", "∼"}, ROLE_INFIX, 5, 5},
    {{"\\simeq", "≃"}, ROLE_INFIX, 5, 5},
    {{"\\approx", "≈"}, ROLE_INFIX, 5, 5},
    {{"\\asymp", "≍"}, ROLE_INFIX, 5, 5},
    {{"\\cong", "≅"}, ROLE_INFIX, 5, 5},
    {{"\\doteq", "≐"}, ROLE_INFIX, 5, 5},
    {{"\\propto", "∝"}, ROLE_INFIX, 5, 5},
    {{"|-", "⊢"}, ROLE_INFIX, 5, 5},
    {{"|=", "⊨"}, ROLE_INFIX, 5, 5},
    {{"-|", "⊣"}, ROLE_INFIX, 5, 5},
    {{"=|", "⫤"}, ROLE_INFIX, 5, 5},
    {{":=", "≔"}, ROLE_INFIX, 5, 5},
    {{"::=", "⩴"}, ROLE_INFIX, 5, 5},
    {{"\\cdot", "⋅"}, ROLE_INFIX_LEFT, 5, 14},
    {{"@@"}, ROLE_INFIX_LEFT, 6, 6},
    {{":>"}, ROLE_INFIX, 7, 7},
    {{"<:"}, ROLE_INFIX, 7, 7},
    {{"\\"}, ROLE_INFIX, 8, 8},
    {{"\\cap", "\\intersect", "∩"}, ROLE_INFIX_LEFT, 8, 8},
    {{"\\cup", "\\union", "∪"}, ROLE_INFIX_LEFT, 8, 8},
    {{"..", "‥"}, ROLE_INFIX, 9, 9},
    {{"...", "…"}, ROLE_INFIX, 9, 9},
    {{"!!", "‼"}, ROLE_INFIX, 9, 13},
    {{"##"}, ROLE_INFIX_LEFT, 9, 13},
    {{"$"}, ROLE_INFIX_LEFT, 9, 13},
    {{"$$"}, ROLE_INFIX_LEFT, 9, 13},
    {{"?\?", "⁇"}, ROLE_INFIX_LEFT, 9, 13},
    {{"\\sqcap", "⊓"}, ROLE_INFIX_LEFT, 9, 13},
    {{"\\sqcup", "⊔"}, ROLE_INFIX_LEFT, 9, 13},
    {{"\\uplus", "⊎"}, ROLE_INFIX_LEFT, 9, 13},
    {{"\\wr", "≀"}, ROLE_INFIX, 9, 14},
    {{"+"}, ROLE_INFIX_LEFT, 10, 10},
    {{"++"}, ROLE_INFIX_LEFT, 10, 10},
    {{"\\oplus", "(+)", "⊕"}, ROLE_INFIX_LEFT, 10, 10},
    {{"%"}, ROLE_INFIX, 10, 11},
    {{"%%"}, ROLE_INFIX_LEFT, 10, 11},
    {{"|"}, ROLE_INFIX_LEFT, 10, 11},
    {{"||", "‖"}, ROLE_INFIX_LEFT, 10, 11},
    {{"\\X", "\\times", "×"}, ROLE_INFIX_LEFT, 10, 13},
    {{"-"}, ROLE_INFIX_LEFT, 11, 11},
    {{"--"}, ROLE_INFIX_LEFT, 11, 11},
    {{"\\ominus", "(-)", "⊖"}, ROLE_INFIX_LEFT, 11, 11},
    {{"*"}, ROLE_INFIX_LEFT, 13, 13},
    {{"**"}, ROLE_INFIX_LEFT, 13, 13},
    {{"&"}, ROLE_INFIX_LEFT, 13, 13},
    {{"&&"}, ROLE_INFIX_LEFT, 13, 13},
    {{"\\o", "\\circ", "∘"}, ROLE_INFIX_LEFT, 13, 13},
    {{"\\odot", "(.)", "⊙"}, ROLE_INFIX_LEFT, 13, 13},
    {{"\\otimes", "(\\X)", "⊗"}, ROLE_INFIX_LEFT, 13, 13},
    {{"\\star", "⋆"}, ROLE_INFIX_LEFT, 13, 13},
    {{"\\bigcirc", "◯"}, ROLE_INFIX_LEFT, 13, 13},
    {{"\\bullet", "●"}, ROLE_INFIX_LEFT, 13, 13},
    {{"/"}, ROLE_INFIX, 13, 13},
    {{"//"}, ROLE_INFIX, 13, 13},
    {{"\\div", "÷"}, ROLE_INFIX, 13, 13},
    {{"\\oslash", "(/)", "⊘"}, ROLE_INFIX, 13, 13},
    {{"^"}, ROLE_INFIX, 14, 14},
    {{"^^"}, ROLE_INFIX, 14, 14},
    {{"~", "\\lnot", "\\neg", "¬"}, ROLE_PREFIX, 4, 4},
    {{"[]", "□"}, ROLE_PREFIX, 4, 15},
    {{"<>", "◇"}, ROLE_PREFIX, 4, 15},
    {{"ENABLED"}, ROLE_PREFIX, 4, 15},
    {{"UNCHANGED"}, ROLE_PREFIX, 4, 15},
    {{"SUBSET"}, ROLE_PREFIX, 10, 13},
    {{"UNION"}, ROLE_PREFIX, 10, 13},
    {{"DOMAIN"}, ROLE_PREFIX, 10, 13},
    {{"-."}, ROLE_PREFIX, 12, 12},
    {{"'"}, ROLE_POSTFIX, 15, 15},
    {{"^+", "⁺"}, ROLE_POSTFIX, 15, 15},
    {{"^*"}, ROLE_POSTFIX, 15, 15},
    {{"^#"}, ROLE_POSTFIX, 15, 15},

    {{"Nat", "ℕ"}, ROLE_NAME, 0, 0},
    {{"Int", "ℤ"}, ROLE_NAME, 0, 0},
    {{"Real", "ℝ"}, ROLE_NAME, 0, 0},

    MARK("("), MARK(")"), MARK("["), MARK("]"), MARK("]_"), MARK("{"), MARK("}"), MARK("<<", "⟨"),
    MARK(">>", "⟩"), MARK(">>_", "⟩_"), MARK(","), MARK(":"), MARK("::", "∷"), MARK("."), MARK("!"),
    MARK("@"), MARK("_"), MARK("==", "≜"), MARK("->", "→"), MARK("<-", "←"), MARK("|->", "↦"),
    MARK("\\A", "\\forall", "∀"), MARK("\\E", "\\exists", "∃"), MARK("\\AA"), MARK("\\EE"),
    MARK("WF_"), MARK("SF_"),

    MARK("ASSUME", "ASSUMPTION", "AXIOM"), MARK("CASE"), MARK("CHOOSE"),
    MARK("CONSTANT", "CONSTANTS"), MARK("ELSE"), MARK("EXCEPT"), MARK("EXTENDS"), MARK("IF"),
    MARK("IN"), MARK("INSTANCE"), MARK("LAMBDA"), MARK("LET"), MARK("LOCAL"), MARK("MODULE"),
    MARK("OTHER"), MARK("RECURSIVE"), MARK("THEN"), MARK("VARIABLE", "VARIABLES"), MARK("WITH"),
    MARK("THEOREM", "LEMMA", "PROPOSITION", "COROLLARY"),

    MARK("ACTION"), MARK("BY"), MARK("DEF", "DEFS"), MARK("DEFINE"), MARK("HAVE"), MARK("HIDE"),
    MARK("NEW"), MARK("OBVIOUS"), MARK("OMITTED"), MARK("ONLY"), MARK("PICK"), MARK("PROOF"),
    MARK("PROVE"), MARK("QED"), MARK("STATE"), MARK("SUFFICES"), MARK("TAKE"), MARK("TEMPORAL"),
    MARK("USE"), MARK("WITNESS"),
};
/* clang-format on */

const struct symbol *symbol_match(const char *text, size_t *length) {
    const struct symbol *best = NULL;
    *length = 0;
    for (const struct symbol *symbol = symbols; symbol < symbols + COUNT_OF(symbols); symbol++) {
        for (size_t i = 0; i < MAX_SPELLINGS && symbol->spellings[i]; i++) {
            const char *spelling = symbol->spellings[i];
            size_t size = *spelling == *text ? strlen(spelling) : 0;
            if (size > *length && !strncmp(spelling, text, size)) {
                best = symbol;
                *length = size;
            }
        }
    }
    return best;
}
