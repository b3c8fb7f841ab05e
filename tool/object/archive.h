/* Archives as GNU ar and llvm-ar write them. libelf reads no thin ones, and writes none. */
#ifndef CONSTPACK_OBJECT_ARCHIVE_H
#define CONSTPACK_OBJECT_ARCHIVE_H

#include "tool/object/object.h"

typedef struct {
    const char *name; /* in a thin archive, its path from the archive's folder */
    Bytes contents;   /* a thin archive has only the size */
} ArchiveMember;

/* An entry of the index, by which GNU's linkers choose members. */
typedef struct {
    const char *name;
    uint32_t member;
} ArchiveSymbol;

typedef struct {
    VECTOR(ArchiveMember) members;
    VECTOR(ArchiveSymbol) symbols;
    bool is_thin;
} Archive;

bool is_archive(Bytes contents);
bool is_thin_archive_file(const char *path);
/* The archive borrows from `contents` and `arena`. Gives the cause of a failure. Either way,
 * release with archive_free. */
const char *archive_parse(Bytes contents, Archive *archive, Arena *arena);
void archive_write(Text *out, const Archive *archive);
void archive_free(Archive *archive);

#endif
