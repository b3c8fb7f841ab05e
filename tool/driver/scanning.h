/* Scans all units, each in a worker. */
#ifndef CONSTPACK_DRIVER_SCANNING_H
#define CONSTPACK_DRIVER_SCANNING_H

#include "tool/select/options.h"

/* Fills in each unit. Gives the errors of those that cannot be compiled, in whole lines. */
const char *scan_units(Unit *units, size_t count, const PackOptions *options, Arena *arena);
/* Adds the sources and their own headers, as absolute paths. */
void list_files_read(const Unit *units, size_t count, Words *files, Arena *arena);

#endif
