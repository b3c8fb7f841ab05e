/* What other flags might change: tables that depend on an #if, and code that an #if leaves out. */
#ifndef CONSTPACK_SCAN_WALK_CONFIGURATION_H
#define CONSTPACK_SCAN_WALK_CONFIGURATION_H

#include "tool/scan/walk/scanner.h"

/* Fills in `branch` and `text_hash`. Says so if other flags may change the array, else gives NULL.
 */
const char *check_configuration(Scanner *scanner, const DeclarationSite *site, Array *array);

/* Notes the constants of an enum whose values an #if may change. */
void note_enum(Scanner *scanner, const Syntax *definition);

/* Calls `found` for each identifier that this configuration leaves out of the program. */
void each_hidden_name(const Trace *trace,
                      void (*found)(void *context, Spelling name, SourcePlace place),
                      void *context);

#endif
