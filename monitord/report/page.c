#include "report/page.h"

#include "report/report.h"
#include "json/utf8.h"

enum { MARGIN = 16, MOST_COLUMNS = 8, WIDEST_ALIGNED = 44, GUTTER = 2 };

/* Also the characters that reorder or break a line as it is shown. */
static bool is_dangerous(uint32_t character) {
    return unicode_is_control(character) || (character >= 0x2028 && character <= 0x202e) ||
           (character >= 0x2066 && character <= 0x2069);
}

void report_escape(struct text *out, const char *bytes, size_t length, bool keep_layout) {
    for (size_t at = 0, size; at < length; at += size ? size : 1) {
        uint32_t character;
        size = utf8_decode(bytes + at, length - at, &character);
        bool is_layout = character == '\n' || character == '\t';
        if (size && (!is_dangerous(character) || (is_layout && keep_layout)))
            text_append(out, bytes + at, size);
        else if (is_layout)
            text_add(out, character == '\n' ? "\\n" : "\\t");
        else
            text_printf(out, size > 1 ? "\\u%04x" : "\\x%02x", character);
    }
}

void page_write(struct page *page, enum style style, const char *bytes, size_t length) {
    static const char *const codes[] = {[STYLE_STRONG] = "1",
                                        [STYLE_FAINT] = "2",
                                        [STYLE_BAD] = "1;31",
                                        [STYLE_WARNING] = "1;33",
                                        [STYLE_GOOD] = "1;32"};
    bool styled = page->colour && style != STYLE_PLAIN && length;
    if (styled)
        text_printf(page->out, "\033[%sm", codes[style]);
    report_escape(page->out, bytes, length, false);
    if (styled)
        text_add(page->out, "\033[0m");
}

static struct text *add_cell(struct page *page, enum style style, size_t column) {
    vector_push(&page->cells, (struct cell){.style = style, .column = column});
    return &vector_last(&page->cells).text;
}

struct text *page_row(struct page *page, enum style style) {
    return add_cell(page, style, 0);
}

struct text *page_cell(struct page *page, enum style style) {
    return add_cell(page, style, page->cells.count ? vector_last(&page->cells).column + 1 : 0);
}

static bool ends_row(const struct page *page, size_t index) {
    return index + 1 == page->cells.count || page->cells.items[index + 1].column == 0;
}

/* A row's last cell, or a very wide one, does not widen its column. */
static void measure_columns(const struct page *page, size_t *widths) {
    for (size_t i = 0; i < page->cells.count; i++) {
        const struct cell *cell = &page->cells.items[i];
        size_t width = utf8_length(&cell->text), *widest = &widths[cell->column % MOST_COLUMNS];
        if (!ends_row(page, i) && width <= WIDEST_ALIGNED && width > *widest)
            *widest = width;
    }
}

void page_block(struct page *page, const char *label) {
    size_t widths[MOST_COLUMNS] = {0};
    size_t indent = strlen(label) + GUTTER, owed = indent < MARGIN ? MARGIN - indent : 1;
    measure_columns(page, widths);
    if (page->cells.count) {
        text_add(page->out, "  ");
        page_write(page, STYLE_FAINT, label, strlen(label));
    }
    for (size_t i = 0; i < page->cells.count; i++) {
        struct cell *cell = &page->cells.items[i];
        size_t width = utf8_length(&cell->text), widest = widths[cell->column % MOST_COLUMNS];
        if (width) { /* spaces are owed until now, so that no line ends in them */
            text_printf(page->out, "%*s", (int)owed, "");
            page_write(page, cell->style, cell->text.bytes, cell->text.length);
            owed = 0;
        }
        if (width || widest)
            owed += (width < widest ? widest - width : 0) + GUTTER;
        if (ends_row(page, i)) {
            text_add_char(page->out, '\n');
            owed = MARGIN;
        }
        text_free(&cell->text);
    }
    vector_free(&page->cells);
}
