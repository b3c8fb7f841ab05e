/* The objects that the link really uses. Those with a snapshot that can be trusted, and that can be
 * replaced, are the program's units. All others are outside code. */
#ifndef CONSTPACK_LINK_INPUTS_H
#define CONSTPACK_LINK_INPUTS_H

#include "core/support/numbers.h"
#include "tool/link/script.h"
#include "tool/link/trial.h"
#include "tool/link/trust.h"
#include "tool/object/archive.h"
#include "tool/summary/unit.h"

/* Any file that the linker read. */
typedef struct {
    const char *path; /* as the linker spelled it */
    uint32_t origin;
    Text contents; /* none for a script or an image */
    bool is_archive;
    Archive archive;
    const char *thin_archive; /* the first that lists it, or NULL */
    Numbers words;            /* those of the command that name it */
    Numbers objects;          /* those that the linker took from it, in that order */
    bool is_fixed;            /* it cannot be replaced */
} LinkFile;

typedef struct {
    uint32_t file, origin;
    uint32_t member; /* if the file is an archive */
    Bytes contents;
    Object object;  /* empty for LLVM bitcode, and for what is no object at all */
    bool is_opaque; /* its symbols cannot be listed */
    Snapshot snapshot;
    bool is_unit;
    Unit *unit;              /* once it has been scanned */
    const char *why_outside; /* if it has a snapshot all the same */
    /* If a partial link made it, objects that stand for its parts may follow all others (parts.h).
     * They share its file and its origin. */
    bool is_joined; /* it may have parts, and has not been tried yet */
    bool is_part;
    uint32_t first_part, part_count;
    const char *linker_flag; /* that joins them as they were, or NULL */
} LinkObject;

typedef struct {
    VECTOR(LinkFile) files;
    VECTOR(LinkObject) objects;
    Numbers file_numbers, object_numbers; /* by origin: 1 + the index of the first, or 0 */
    bool uses_lto;
    Arena arena;
} LinkInputs;

/* What the inputs are found from. Scripts among them are added to `script`. */
typedef struct {
    Bench *bench;
    const Trial *plain;
    const Words *linker_words;
    const Trust *trust;
    Script *script;
} InputSources;

/* Gives the cause if some input cannot be read. Either way, release with link_inputs_free. */
const char *link_inputs_read(LinkInputs *inputs, const InputSources *sources);
void link_inputs_free(LinkInputs *inputs);
void link_object_free(LinkObject *object);

/* These give NULL if the link has none. */
LinkFile *file_of_origin(const LinkInputs *inputs, uint32_t origin);
LinkObject *object_of_origin(const LinkInputs *inputs, uint32_t origin);
/* Whether it is neither a unit nor made of parts. */
bool is_outside(const LinkObject *object);
/* Its machine code. For a unit that holds IR, that is what it would be without LTO. */
const Object *code_of(const LinkObject *object);
/* Where the member of a thin archive lies. */
const char *member_path(const LinkFile *archive, const ArchiveMember *member, Arena *arena);

#endif
