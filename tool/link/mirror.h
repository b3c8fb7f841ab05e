/* A tree of links in the scratch folder that looks like the user's files, but for some that are
 * replaced. A linker that runs in it opens the same relative paths, in the same order, and so a
 * script's patterns match what they matched. An absolute path gets the mirror's root in front.
 * What the linker creates stays in the mirror until it is handed over. */
#ifndef CONSTPACK_LINK_MIRROR_H
#define CONSTPACK_LINK_MIRROR_H

#include "core/support/name_map.h"
#include "core/support/text.h"
#include "tool/object/object.h"

typedef struct {
    const char *root;
    const char *directory; /* the current folder's likeness */
    Words folders;         /* the real ones that have a likeness, and not just a link */
    NameMap has_likeness;  /* by such a folder */
    Words names;           /* the last parts of the paths that were put */
    NameMap is_put;        /* by the path of a file in the mirror */
    Arena arena;
} Mirror;

/* Where the mirror lies once it is opened. */
const char *mirror_root(Arena *arena);
/* Those that give false or NULL leave the cause in errno. Release a mirror in any case. */
bool mirror_open(Mirror *mirror);
void mirror_free(Mirror *mirror);

/* How a command in the mirror must spell the path. */
const char *mirror_spelling(Mirror *mirror, const char *path);
/* Puts other contents in place of the file. */
bool mirror_put(Mirror *mirror, const char *path, Bytes contents);
/* If this is another path to a file that was put, makes it lead there too and gives true. */
bool mirror_route(Mirror *mirror, const char *path);
/* Whether the path, as a command in the mirror spells it, leads to what was put there. */
bool mirror_replaces(Mirror *mirror, const char *spelling);
/* Removes the link to an output, so that the real one stays as it is. Gives where it will lie. */
const char *mirror_claim(Mirror *mirror, const char *path);
/* Adds the real paths that the files which were created in the mirror stand for. */
void mirror_list_created(Mirror *mirror, Words *paths);
/* Takes the root out of all paths in the text. */
void mirror_hide(const Mirror *mirror, Text *text);

#endif
