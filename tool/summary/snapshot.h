/* All that is needed to analyse a file and compile it again, long after its sources have changed.
 * `launch --at-link` attaches one to each object that it compiles. */
#ifndef CONSTPACK_SUMMARY_SNAPSHOT_H
#define CONSTPACK_SUMMARY_SNAPSHOT_H

#include "core/support/digest.h"
#include "tool/compiler/command.h"
#include "tool/object/object.h"
#include "tool/source/trace.h"

enum { SNAPSHOT_VERSION = 3 };

typedef struct {
    Compilation compilation;
    uint64_t compiler_identity;
    /* Where the object was written, if -fstack-usage put a file beside it; else NULL. */
    const char *stack_usage_of;
    Digest code;   /* of the object that it describes */
    Bytes texts;   /* compressed */
    Digest digest; /* of the stored snapshot */
    Bytes object;  /* the one that it came in */
} Snapshot;

/* The preprocessed code, and the files that it came from but for system headers. */
typedef struct {
    Preprocessed code; /* only its text is filled in */
    SavedFiles files;
    Arena arena;
} SourceTexts;

/* Preprocesses the file, and stores a snapshot of it. `known` has the compilation, the digest of
 * the code and `stack_usage_of`. Gives the cause of a failure. */
const char *snapshot_take(const Snapshot *known, Text *stored, Arena *arena);
/* A partial link puts snapshots in a row. Gives the first. */
Bytes first_snapshot(Bytes stored);
/* Gives the cause if the bytes are damaged or of another version. The snapshot borrows from them
 * and from the arena. Either way, release its compilation. */
const char *snapshot_load(Snapshot *snapshot, Bytes stored, Arena *arena);
const char *snapshot_unpack(const Snapshot *snapshot, SourceTexts *texts);
void source_texts_free(SourceTexts *texts);

#endif
