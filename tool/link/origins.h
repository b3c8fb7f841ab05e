/* The files and archive members that a linker names, numbered so that the lines of its trace and of
 * its map, in any of several links, mean the same by the same number. */
#ifndef CONSTPACK_LINK_ORIGINS_H
#define CONSTPACK_LINK_ORIGINS_H

#include "core/support/name_map.h"
#include "core/support/text.h"

enum {
    NO_ORIGIN,     /* the name is not understood */
    ORIGIN_LINKER, /* stubs, merged strings and the like */
    ORIGIN_LTO,    /* what the compiler made of the objects that hold IR */
    FIRST_ORIGIN
};

typedef struct {
    const char *path;   /* as the linker first spelled it */
    const char *member; /* NULL for a whole file. Members of one name have one number. */
    uint32_t archive;   /* the number of a member's file */
} LinkOrigin;

/* A zeroed one is empty. */
typedef struct {
    VECTOR(LinkOrigin) known; /* from FIRST_ORIGIN on */
    NameMap by_spelling, by_identity, is_spelled;
    Words spellings; /* each path by which any file was opened */
    Arena arena;
} Origins;

/* Takes FILE, ARCHIVE(MEMBER) or (ARCHIVE)MEMBER, as seen from `directory`. The path is NULL if
 * there is no such file. */
LinkOrigin split_spelling(const char *spelling, const char *directory, Arena *arena);
/* Takes the same. A member of a thin archive counts as a file. An archive gets a number too. */
uint32_t origin_number(Origins *origins, const char *spelling);
/* These give NO_ORIGIN unless the linker has named it. */
uint32_t find_spelled_origin(Origins *origins, const char *spelling);
uint32_t find_origin(Origins *origins, const char *path, const char *member);
const LinkOrigin *origin_at(const Origins *origins, uint32_t number);
/* For messages. */
const char *origin_name(Origins *origins, uint32_t number);
void origins_free(Origins *origins);

#endif
