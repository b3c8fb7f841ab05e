/* A diff outlives the flags that it was made with, so it must not depend on one side of an #if. */
#ifndef CONSTPACK_CONFIGURATION_H
#define CONSTPACK_CONFIGURATION_H

#include "tool/scan/scanner.h"

/* Fills in `branch` and `text_hash`. Gives the reason to leave the array alone, or NULL. */
const char *check_configuration(Scanner *scanner, const DeclarationSite *site, Array *array);

/* Notes the constants of an enum whose values an #if may change. */
void note_enum(Scanner *scanner, const Syntax *definition);

/* Calls `found` for each identifier that this configuration leaves out of the program. */
void each_hidden_name(const Trace *trace,
                      void (*found)(void *context, Spelling name, SourcePlace place),
                      void *context);

#endif
