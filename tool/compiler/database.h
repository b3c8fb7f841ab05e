/* compile_commands.json. Not through libclang, which invents commands for files it lacks. */
#ifndef CONSTPACK_COMPILER_DATABASE_H
#define CONSTPACK_COMPILER_DATABASE_H

#include "tool/compiler/command.h"

typedef struct {
    const char *file; /* as seen from the current folder */
    CompilerCommand command;
    const char *output; /* NULL if the entry has no such field */
} DatabaseEntry;

typedef VECTOR(DatabaseEntry) Database;

/* `location` is the file or its folder. NULL on success, else a message that names the file.
 * Either way, release with database_free. */
const char *database_read(const char *location, Arena *arena, Database *database);
void database_free(Database *database);

#endif
