/* Makes edits of one file so that all its other code keeps its line numbers. */
#ifndef CONSTPACK_SOURCE_LINE_KEEPING_H
#define CONSTPACK_SOURCE_LINE_KEEPING_H

#include "tool/source/source_edits.h"

/* The line end that the file uses first, or LF. */
const char *file_line_end(const SourceFile *file);
/* Adds `text` with that line end for each '\n'. */
void add_with_line_ends(Text *out, const char *text, const char *line_end);
/* Adds the #line directive after which comes the physical line `line`, without a line end. */
void add_line_directive(Text *out, const Inclusion *inclusion, uint32_t line, bool with_name);

typedef struct {
    bool shows_original; /* a long initializer stays, under #if 0 */
    bool lets_lines_move;
} EditStyle;

/* Whether the file's code may depend on its line numbers, as assert does. */
bool uses_line_numbers(const SourceFile *file, const Preprocessed *code);
/* Turns the ordered edits of one inclusion into text edits, whose texts are in `arena`. */
void keep_lines(TextEdits *out, const Inclusion *inclusion, const SourceEdit *edits, size_t count,
                EditStyle style, Arena *arena);

#endif
