/* An object is data, never a command. Its snapshot says how it was compiled, but anyone may have
 * written that. So the link runs only programs that the user's own command names or implies, and
 * only with flags that are harmless or that the command has too. */
#ifndef CONSTPACK_LINK_TRUST_H
#define CONSTPACK_LINK_TRUST_H

#include "tool/summary/snapshot.h"

typedef struct {
    const char *path;
    uint64_t identity;
} TrustedCompiler;

typedef struct {
    const CompilerCommand *link;
    VECTOR(TrustedCompiler) compilers;
    bool has_all_on_path, searches_relative_folders;
    Arena *arena;
} Trust;

/* `named_compiler` is that of --cc, or NULL. */
void trust_start(Trust *trust, const CompilerCommand *link, const char *named_compiler,
                 Arena *arena);
void trust_free(Trust *trust);

/* Makes the snapshot's compilation safe to run, or gives the reason why it cannot be. */
const char *vet_snapshot(Snapshot *snapshot, const Trust *trust);

#endif
