/* The text that libclang parses: the preprocessed code, with every token at its own offset. */
#ifndef CONSTPACK_SCAN_PARSE_TEXT_H
#define CONSTPACK_SCAN_PARSE_TEXT_H

#include "tool/source/preprocessed.h"

/* Tokens: the `=` of each long list of plain numbers that was cut short on the assumption that it
 * holds one scalar for each element. */
typedef VECTOR(uint32_t) FlatLists;

/* Blanks line markers, macro directives and the bodies of system functions. The values of tables
 * come from the object, so long lists of numbers are cut short: with `flat`, also those that give
 * the array its length. */
void make_parse_text(Text *out, const Preprocessed *code, FlatLists *flat);
/* Whether an initializer starts at that token whose numbers libclang may not get to see. */
bool may_be_cut_short(const Preprocessed *code, uint32_t open);

#endif
