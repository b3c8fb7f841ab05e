/* A source file as it was saved, cut into directives and the runs of text between them. */
#ifndef CONSTPACK_SOURCE_SOURCE_FILE_H
#define CONSTPACK_SOURCE_SOURCE_FILE_H

#include "tool/source/lexer.h"

typedef enum {
    PART_TEXT,
    PART_INCLUDE,
    PART_DEFINE,
    PART_UNDEF,
    PART_LINE,
    PART_CONDITIONAL,
    PART_PRAGMA_ONCE,
    PART_OTHER
} PartKind;

typedef struct {
    PartKind kind;
    uint32_t first, last; /* tokens */
    uint32_t first_line, last_line;
    uint32_t end;    /* the offset of the line end after it */
    uint32_t branch; /* the innermost #if branch around it; 0 for none or an include guard */
} Part;

typedef struct {
    const char *path; /* as it can be opened */
    Text text;
    Tokens tokens;
    VECTOR(Part) parts;
    Arena arena;
} SourceFile;

/* Reads `file->text`. */
void source_file_parse(SourceFile *file);
void source_file_free(SourceFile *file);

Spelling source_spelling(SourceFile *file, uint32_t token);
uint32_t source_token_end(const SourceFile *file, uint32_t token);
const Part *part_of_token(const SourceFile *file, uint32_t token);
/* The offset at which the line that holds `offset` starts. */
size_t line_start(const SourceFile *file, size_t offset);
unsigned count_line_ends(const char *text, size_t size);

#endif
