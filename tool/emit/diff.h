/* The output of `diff`: one patch for all files, in which a shared header is edited once. */
#ifndef CONSTPACK_EMIT_DIFF_H
#define CONSTPACK_EMIT_DIFF_H

#include "tool/emit/emitter.h"
#include "tool/source/source_edits.h"

/* An edit of a user's file, whichever unit includes it. */
typedef struct {
    const char *path; /* resolved */
    SourceEdit edit;
    LineShift shift;  /* the #line in force there */
    bool keeps_lines; /* the file's code depends on their numbers */
} FileEdit;

typedef VECTOR(FileEdit) FileEdits;

/* Adds one unit's edits. Their strings go into `arena`. */
void list_file_edits(FileEdits *edits, const Trace *trace, const SourceEdits *found, Arena *arena);
/* Joins the lists of all units, ordered by path and offset. It borrows their strings. */
void join_file_edits(FileEdits *all, const FileEdits *const *lists, size_t count);
/* The end of the edits that are in the same file as `first`. */
size_t end_of_file(const FileEdits *all, size_t first);
/* Gives an error message if a file cannot be read. */
const char *emit_diff(Text *out, const Selection *selection, const FileEdits *all, Arena *arena);

#endif
