/* What the scan of one file found. It is flat data, which stored.h writes and reads back. Only a
 * diff asks for more than the other outputs do: the inline functions that the file does not use. */
#ifndef CONSTPACK_SUMMARY_SUMMARY_H
#define CONSTPACK_SUMMARY_SUMMARY_H

#include "core/support/text.h"
#include "tool/compiler/run.h"
#include "tool/summary/table_facts.h"
#include "tool/summary/time_facts.h"

typedef struct {
    DataModel model;
    CpTarget machine;
    bool is_big_endian, is_clang, uses_lto, has_usual_bit_fields, minds_cast_calls;
    bool has_operating_system; /* then address 0 is unmapped, and the floating-point unit is on */
    bool folds_const_elements; /* a static initializer may read an element of a const array */
    uint32_t handle_base;      /* where the target leaves addresses unmapped, if it does */
    uint32_t handle_room;      /* so many bytes from there are certainly no real address */
    Name description;          /* of the compiler and its target */
} Target;

/* Where a pointer goes, by the second walk (tool/scan/claims.h). */
typedef struct {
    NodeId from; /* NO_POINTER if the first walk gave it no node */
    NodeId to;   /* NO_POINTER if it is followed */
    NodeId owner;
    Site site;         /* only where it may show a fault of the first walk */
    TokenRange tokens; /* of the access or the argument that follows it, if any */
} Claim;

/* Every vector, with its type. */
#define SUMMARY_VECTORS(X)                                                                         \
    X(char, strings)                                                                               \
    X(uint8_t, data)                                                                               \
    X(Node, nodes)                                                                                 \
    X(Constraint, constraints)                                                                     \
    X(Reference, references)                                                                       \
    X(Use, uses)                                                                                   \
    X(Read, reads)                                                                                 \
    X(Read, runs) /* see runs.h */                                                                 \
    X(Term, terms)                                                                                 \
    X(Leaf, leaves)                                                                                \
    X(NameUse, name_uses)                                                                          \
    X(Literal, literals)                                                                           \
    X(Declaration, declarations)                                                                   \
    X(FieldLayout, fields)                                                                         \
    X(Address, addresses)                                                                          \
    X(Array, arrays)                                                                               \
    X(Claim, claims)                                                                               \
    X(Routine, routines)                                                                           \
    X(Region, regions)                                                                             \
    X(CallSite, calls)                                                                             \
    X(TokenRange, unused_functions) /* see tool/scan/unused.h */                                   \
    X(Name, taken_names)            /* the identifiers with a watched prefix */                    \
    X(Name, files)                  /* the source and its own headers, resolved */

typedef struct {
    Target target;
    Name note;  /* why the file could not be analysed */
    Name error; /* why the run must stop */
    Warnings warnings;
    uint32_t token_count;
#define DECLARE(type, name) VECTOR(type) name;
    SUMMARY_VECTORS(DECLARE)
#undef DECLARE
} Summary;

void summary_start(Summary *summary);
Name summary_add_text(Summary *summary, const char *text, size_t size);
Name summary_add_string(Summary *summary, const char *string);
const char *summary_string(const Summary *summary, Name name);

void summary_free(Summary *summary);

bool interval_is_bounded(Interval interval);
Interval interval_add(Interval a, Interval b);
Interval interval_scale(Interval interval, int64_t factor);

/* Every sum of the two. One that is too far to count becomes any number of bytes. */
Shift shift_add(Shift shift, int64_t start, uint64_t stride);
/* The least shift that holds both. */
Shift shift_join(Shift a, Shift b);
/* The same set, with a start from 0 to below its stride, if it has one. */
Shift shift_reduce(Shift shift);

#endif
