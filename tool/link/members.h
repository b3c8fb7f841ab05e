/* Which members of an archive the linker took. Its trace gives only their names, and several
 * members may have one name. */
#ifndef CONSTPACK_LINK_MEMBERS_H
#define CONSTPACK_LINK_MEMBERS_H

#include "tool/link/inputs.h"

/* Where the member of a thin archive lies. */
const char *member_path(const LinkFile *archive, const ArchiveMember *member, Arena *arena);
/* Adds those members with their contents, in the linker's order. Where it cannot be told which of
 * one name were taken, it adds them all and fixes the archive. Gives the cause of a failure. */
const char *find_taken_members(LinkFile *archive, const Words *names, const Object *image,
                               ArchiveMembers *taken, Arena *arena);

#endif
