/* Which members of an archive the linker took. Its trace gives only their names, and several
 * members may have one name. */
#ifndef CONSTPACK_LINK_MEMBERS_H
#define CONSTPACK_LINK_MEMBERS_H

#include "tool/link/inputs.h"

typedef struct {
    const Trial *plain;
    Origins *origins;
    Numbers order;    /* origins, as they were first loaded */
    uint32_t *counts; /* by origin: how often it was */
    bool *is_mapped;  /* by origin: the map has a section of it */
    bool may_fold;    /* the linker may drop a section for its twin */
    NameMap defined;  /* in the image */
} TakenMembers;

void taken_members_start(TakenMembers *taken, const Trial *plain, Origins *origins, bool may_fold);
void taken_members_free(TakenMembers *taken);

/* Adds the numbers of the archive's members, in the linker's order. Where it cannot be told which
 * were taken, it adds all that may have been and fixes the archive. Gives the cause of a failure.
 */
const char *find_taken_members(const TakenMembers *taken, LinkFile *archive, Numbers *members,
                               Arena *arena);
/* The same for an object file, which may be a member of a thin archive. */
bool is_file_taken(const TakenMembers *taken, LinkFile *file);

#endif
