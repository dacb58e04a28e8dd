/* Lays out text for a terminal, in blocks: a label in the margin, and beside it rows of cells whose
 * columns line up. Everything in a cell is escaped on its way out. */
#pragma once

#include "base/text.h"
#include "base/vector.h"

#include <stdbool.h>

enum style { STYLE_PLAIN, STYLE_STRONG, STYLE_FAINT, STYLE_BAD, STYLE_WARNING, STYLE_GOOD };

struct cell {
    struct text text;
    enum style style;
    size_t column;
};

/* Start with {.out, .colour}. It holds memory only while a block is open. */
struct page {
    struct text *out;
    bool colour;
    const char *file; /* optional: the heading names it, so its lines need only their numbers */
    VECTOR(struct cell) cells; /* of the open block */
};

/* These begin a cell, in a new row or in the last one. The text is valid until the next cell. */
struct text *page_row(struct page *page, enum style style);
struct text *page_cell(struct page *page, enum style style);
/* Writes the open block, unless it has no row. */
void page_block(struct page *page, const char *label);

/* Writes escaped text outside any block. */
void page_write(struct page *page, enum style style, const char *bytes, size_t length);
