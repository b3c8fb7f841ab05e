/* Where a link put each input section, and which of those places anyone could rely on. */
#ifndef CONSTPACK_LINK_LAYOUT_H
#define CONSTPACK_LINK_LAYOUT_H

#include "core/support/adjacency.h"
#include "tool/link/inputs.h"
#include "tool/link/section_kinds.h"

/* An input section that is in the image. */
typedef struct {
    uint32_t origin, output; /* the latter is a section of the image */
    const char *name;
    uint64_t address, size;
    unsigned family;
    SectionKind kind;
    bool is_taken_by_file, is_taken_by_name, is_kept; /* by a pattern of a script */
} Piece;

typedef struct {
    const Object *image;
    VECTOR(Piece) pieces; /* in the order of the map */
    VECTOR(const Piece *) by_address;
    NameMap keys;      /* an origin and a name -> its key in `by_name` */
    Adjacency by_name; /* pieces */
    /* By family: the output section for those that nothing singles out, or 0. */
    uint32_t usual[SECTION_FAMILY_COUNT];
    uint32_t most_code;
    bool *is_home; /* by output section: it lies in one stretch of memory with most code */
    Arena arena;
} Layout;

/* Gives the cause if the map has a file that the trace has not, or if the image has a function or
 * variable from no file. Either way, release with layout_free. */
const char *layout_read(Layout *layout, const Trial *trial, const LinkInputs *inputs,
                        Origins *origins, const Script *script);
void layout_free(Layout *layout);

/* The key in `by_name` for the sections of that name; 0 if the linker dropped them. */
uint32_t layout_key(const Layout *layout, uint32_t origin, const char *section);
/* The piece that holds a symbol of the image, or NULL. */
const Piece *piece_of_symbol(const Layout *layout, const Symbol *symbol);
/* Whether it lies among all others of its family, so that nothing can depend on its place. */
bool is_ordinary(const Layout *layout, const Piece *piece);

#endif
