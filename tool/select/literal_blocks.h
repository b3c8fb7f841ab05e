/* Some compilers start each string literal at a multiple of 4 or 8, which also keeps the linker
 * from laying most of them into the ends of others. Those of a file that may move become one table,
 * a block of text without padding, which is placed whole like any other. */
#ifndef CONSTPACK_SELECT_LITERAL_BLOCKS_H
#define CONSTPACK_SELECT_LITERAL_BLOCKS_H

#include "tool/flow/tables.h"

/* Adds them to the tables, each as a family of its own. Their memory lies in the arena. */
void add_literal_blocks(Tables *tables, unsigned methods, Arena *arena);

#endif
