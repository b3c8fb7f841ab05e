/* Where the linker puts each symbol. A script may move a file to RAM or to another flash, with no
 * sign of that in the source. */
#ifndef CONSTPACK_LINK_PLACEMENT_H
#define CONSTPACK_LINK_PLACEMENT_H

#include "core/support/name_map.h"
#include "tool/link/inputs.h"
#include "tool/report/report.h"
#include "tool/summary/unit.h"

typedef struct {
    const Object *image;
    NameMap sections; /* a symbol's key -> the image's section, or SEVERAL_SECTIONS */
    uint32_t code, constants, variables; /* the sections for ordinary ones */
} ImageLayout;

void image_layout_read(ImageLayout *layout, const Object *image);
void image_layout_free(ImageLayout *layout);

/* Adds to the unit's summary what the linker does with its functions and arrays. Unless the packed
 * image `can_be_checked`, arrays in unusual places are pinned. */
void note_placement(Unit *unit, const LinkFile *file, const char *member, const ImageLayout *layout,
                    const Script *script, bool can_be_checked);
/* Says what has moved to another section of the packed image, or gives NULL. */
const char *check_placement(const ImageLayout *before, const Object *packed, const Report *report,
                            Arena *arena);

#endif
