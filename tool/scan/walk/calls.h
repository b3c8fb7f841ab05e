/* Calls: into bodies that are known, through pointers, and into the unknown. */
#ifndef CONSTPACK_WALK_CALLS_H
#define CONSTPACK_WALK_CALLS_H

#include "tool/scan/walk/scanner.h"

NodeId value_of_call(Scanner *scanner, Syntax *call);

#endif
