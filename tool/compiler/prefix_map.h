/* With -ffile-prefix-map, the compiler makes the same object in any folder. So must constpack. */
#ifndef CONSTPACK_COMPILER_PREFIX_MAP_H
#define CONSTPACK_COMPILER_PREFIX_MAP_H

#include "tool/compiler/command.h"

typedef struct {
    const char *old, *new; /* NULL if no flag maps the compilation's folder */
} PrefixMap;

/* The compilation's directory must be absolute. */
PrefixMap find_prefix_map(const Compilation *compilation, Arena *arena);
const char *map_path(PrefixMap map, const char *path, Arena *arena);
/* Maps the line markers of preprocessed text. */
void map_line_markers(PrefixMap map, Text *code, Arena *arena);
/* Maps its paths, and drops the flags that would. The flags are a new list. */
Compilation map_compilation(PrefixMap map, const Compilation *compilation, Arena *arena);

#endif
