/* The objects that the link really uses. Those with a snapshot that can be trusted, and that can be
 * replaced, are the program's units. All others are outside code. */
#ifndef CONSTPACK_LINK_INPUTS_H
#define CONSTPACK_LINK_INPUTS_H

#include "core/support/numbers.h"
#include "tool/link/script.h"
#include "tool/link/survey.h"
#include "tool/object/archive.h"
#include "tool/summary/snapshot.h"

/* An object file or an archive. */
typedef struct {
    const char *path; /* as the linker spelled it */
    Text contents;
    bool is_archive;
    ArchiveMembers members;
    Numbers words;   /* those of the command that name it */
    Numbers objects; /* those that the linker took from it, in that order */
    bool is_fixed;   /* it cannot be replaced by a copy */
} LinkFile;

typedef struct {
    uint32_t file;
    const char *member; /* NULL unless the file is an archive */
    Bytes contents;
    Object object; /* empty for LLVM bitcode */
    Snapshot snapshot;
    bool is_unit;
    const char *why_outside; /* if it has a snapshot all the same */
} LinkObject;

typedef struct {
    VECTOR(LinkFile) files;
    VECTOR(LinkObject) objects;
    Arena arena;
} LinkInputs;

/* Gives the cause if some input cannot be read. Either way, release with link_inputs_free. */
const char *link_inputs_read(LinkInputs *inputs, const LinkCommand *command, const Survey *survey,
                             const Script *script);
void link_inputs_free(LinkInputs *inputs);

#endif
