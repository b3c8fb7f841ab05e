/* Archives as GNU ar and llvm-ar write them. libelf reads no thin ones, and writes none. */
#ifndef CONSTPACK_OBJECT_ARCHIVE_H
#define CONSTPACK_OBJECT_ARCHIVE_H

#include "tool/object/attachment.h"

typedef struct {
    const char *name; /* in a thin archive, its path from the archive's folder */
    Bytes contents;   /* none in a thin archive */
} ArchiveMember;

typedef VECTOR(ArchiveMember) ArchiveMembers;

bool is_archive(Bytes contents);
/* The members borrow from `contents` and `arena`. Gives the cause of a failure. */
const char *archive_parse(Bytes contents, ArchiveMembers *members, Arena *arena);
/* It gets no index of symbols, so it must be linked whole. */
void archive_write(Text *out, const ArchiveMembers *members);

#endif
