/* Where the syntax shows that a number may be an address. Whatever these miss is a number to the
 * walk, so that a pointer there escapes. Only the two about variable arguments assume anything. */
#ifndef CONSTPACK_SCAN_NUMBERS_H
#define CONSTPACK_SCAN_NUMBERS_H

#include "tool/scan/walk/scanner.h"

#define LIST_STARTERS "__builtin_va_start __builtin_c23_va_start"

uint32_t pointer_bytes(const Scanner *scanner);
/* An integer that is as wide as a pointer. */
bool is_word(const Scanner *scanner, CXType type);
/* Whether a struct or union has a pointer in it, or a word that is meant for one. */
bool may_hold_addresses(const Scanner *scanner, CXType type);
/* Whether a variable is meant to hold addresses as numbers, so that its memory needs cells. */
bool holds_address_as_number(const Scanner *scanner, CXCursor variable);
/* Whether the expression is a word that is assigned to such a variable. */
bool is_kept_as_address(const Scanner *scanner, const Syntax *expression);
/* Leaves out the casts from other words. */
Syntax *word_behind_casts(const Scanner *scanner, Syntax *word);
/* For a word that is loaded as a pointer: that, or what else the memory may hold with no store.
 * `address` is what pgm_read is given, or NULL. */
NodeId or_address_zero(Scanner *scanner, NodeId loaded, Syntax *word, Syntax *address);
/* Whether the value of this word is only stored, passed, or converted without loss. */
bool is_only_carried(const Scanner *scanner, const Syntax *word);

bool starts_list(const Scanner *scanner, const Syntax *function);
/* va_arg */
bool is_fetch(const Scanner *scanner, const Syntax *syntax);
/* For a variable argument that is a number: whether it may be fetched as a pointer. */
bool may_pass_address(Scanner *scanner, Syntax *argument);
/* For a number that is fetched: whether it may be used as an address. */
bool may_fetch_address(Scanner *scanner, const Syntax *fetch);

#endif
