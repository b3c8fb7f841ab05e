/* What the scan of one file found. It is flat data, which stored.h writes and reads back. Only a
 * diff asks for more than the other outputs do: the inline functions that the file does not use. */
#ifndef CONSTPACK_SUMMARY_SUMMARY_H
#define CONSTPACK_SUMMARY_SUMMARY_H

#include "core/support/text.h"
#include "tool/compiler/run.h"
#include "tool/summary/table_facts.h"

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

/* In place of a number of bytes. */
enum {
    NO_POSITION = INT32_MIN, /* it cannot be told */
    ANY_POSITION             /* each byte of the struct may be meant */
};

/* The second account of a file's pointers, which tool/verify/handles.c checks a plan against. It
 * shares nothing with the nodes and flows. Its first items are NO_POINTER to ANYWHERE too. */
typedef struct {
    Key key;
    NodeId array;  /* the node of the array whose address it is, or NO_POINTER */
    NodeId symbol; /* of the function or variable that it belongs to, or NO_POINTER */
    NodeId field;  /* the node of the field that it is, only to ask whether that is private */
    int32_t shift; /* the bytes by which it is moved from the pointer that it gets */
    bool is_defined;
    bool hides_offers; /* a field whose referents each variable keeps apart, as this cannot */
} TypedPointer;

typedef enum {
    RULE_ASSIGN, /* `b` gets the value of `a` */
    RULE_ACCESS, /* memory is read or written through `a`, at `position`: the pointer `b`, or a
                    number */
    RULE_PLACE,  /* `a` points into a struct, in which the pointer `b` lies at `position` from there
                  */
    RULE_OFFER,  /* `a` points to a pointer or a function, whose part `label` is `b` */
    RULE_TAKE,   /* `b` gets part `label` of what `a` points to */
    RULE_GIVE    /* part `label` of what `a` points to gets `b` */
} RuleKind;

enum { LABEL_POINTEE, LABEL_RESULT, LABEL_FIRST_PARAMETER };
enum { ACCESS_TO_MEMBER = 1 }; /* the label of such a RULE_ACCESS */

typedef struct {
    RuleKind kind;
    uint32_t a, b, label;
    int32_t position;
    TokenRange tokens; /* for RULE_ACCESS */
    NodeId owner;
} TypeRule;

/* Every vector, with its type. */
#define SUMMARY_VECTORS(X)                                                                         \
    X(char, strings)                                                                               \
    X(uint8_t, data)                                                                               \
    X(Node, nodes)                                                                                 \
    X(Flow, flows)                                                                                 \
    X(Origin, origins)                                                                             \
    X(Dereference, dereferences)                                                                   \
    X(Member, members)                                                                             \
    X(Copy, copies)                                                                                \
    X(NodeId, operands)                                                                            \
    X(Signature, signatures)                                                                       \
    X(Mark, marks)                                                                                 \
    X(Reference, references)                                                                       \
    X(Exposure, exposures)                                                                         \
    X(Use, uses)                                                                                   \
    X(Read, reads)                                                                                 \
    X(Term, terms)                                                                                 \
    X(Leaf, leaves)                                                                                \
    X(NameUse, name_uses)                                                                          \
    X(Declaration, declarations)                                                                   \
    X(FieldLayout, fields)                                                                         \
    X(Address, addresses)                                                                          \
    X(Array, arrays)                                                                               \
    X(TypedPointer, typed_pointers)                                                                \
    X(TypeRule, type_rules)                                                                        \
    X(TokenRange, unused_functions) /* see tool/scan/unused.h */                                   \
    X(Name, taken_names)            /* the identifiers with a watched prefix */                    \
    X(Name, files)                  /* the source and its own headers, resolved */

typedef struct {
    Target target;
    Name note;  /* why the file could not be analysed */
    Name error; /* why the run must stop */
    Warnings warnings;
    uint32_t token_count;
    bool compares_text, compares_literals; /* it tests pointers to characters for equality */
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

#endif
