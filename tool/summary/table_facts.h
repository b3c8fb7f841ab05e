/* What a summary says of arrays: their definitions, their names and their reads. */
#ifndef CONSTPACK_SUMMARY_TABLE_FACTS_H
#define CONSTPACK_SUMMARY_TABLE_FACTS_H

#include "core/constpack.h"
#include "tool/summary/pointer_facts.h"
#include "tool/summary/spelling.h"
#include "tool/summary/target.h"

/* A scalar within an element. */
typedef struct {
    uint32_t bit_offset, bits;
    CpKind kind;
} Leaf;

enum { MAX_MEMBER_RANK = 3 };

/* The arrays between an element and its leaf, as in `t[i].name[k]`. */
typedef struct {
    uint32_t rank;
    uint32_t counts[MAX_MEMBER_RANK], strides[MAX_MEMBER_RANK];
} MemberArrays;

typedef enum { PARITY_EVEN, PARITY_ODD, PARITY_UNKNOWN } Parity;

typedef enum {
    RUN_NONE,       /* the program itself reads */
    RUN_ACROSS,     /* a loop reads item after item, as far as it likes */
    RUN_IN_ELEMENT, /* a loop reads so few items that they may be a member array */
    RUN_TEXT        /* the function itself reads, from a copy of the string */
} RunKind;

/* What makes a read stand for those of a function of the C library. See runs.h. */
typedef struct {
    RunKind kind;
    Name function; /* the symbol, had the program one of its own */
    Loop loop;
    Fortification fortification;
    uint32_t callee;     /* the token that names the function */
    uint32_t operand;    /* among the arguments that the function reads */
    NodeId destination;  /* of memcpy or memmove; else NO_POINTER */
    uint32_t most_bytes; /* that it reads, or ANY_BYTES */
    uint32_t item_bytes;
    bool is_typed;           /* the item comes from the pointer's type, and is no guess */
    bool copies_whole_items; /* and so need not take them apart */
    bool may_be_null;
} Run;

/* A read through a node. */
typedef struct {
    NodeId node, owner;
    Site site;
    Interval bytes;
    Shift shift;      /* from where the node points to the element that holds the value */
    uint64_t element; /* a hash of that element's type */
    TokenRange tokens;
    uint32_t name_token; /* of the array, if it is subscripted directly; else NO_TOKEN */
    uint32_t top_level;  /* the first token of the declaration at file scope that holds it */
    Slice terms, leaves;
    MemberArrays members;
    Name type, path;
    /* A constant expression that holds if the compiler finds the value where libclang does. 0 if
     * none can be written. Only a table's own type is checked otherwise. */
    Name layout_claim;
    uint32_t bit_offset, struct_bytes; /* the latter is 0 for a scalar */
    bool needs_declared_type;          /* `type` is the user's own */
    bool is_rewritable, is_constant, is_from_progmem;
    uint32_t mask;          /* for an unsigned bit-field: its range, which -Wconversion knows */
    bool has_literal_index; /* it reads an integer, and no subscript names a variable */
    uint64_t literal_index;
    bool is_cast;           /* a cast is applied to it */
    uint32_t element_bytes; /* of what the pointer points to, without array dimensions */
    uint32_t load_align; /* if one load at a known offset does it: the alignment of that; else 0 */
    bool avoids_float_unit; /* it only copies floats, and so works while that unit is off */
    Parity parity; /* of its flat index from where the node points, if it reads a whole scalar */
    bool is_in_loop;
    bool is_write; /* it is the field that is assigned, or updated */
    Run run;
} Read;

static inline bool is_loop(const Read *read)
{
    return read->run.kind == RUN_ACROSS || read->run.kind == RUN_IN_ELEMENT;
}

typedef enum {
    NAME_DECAYS,    /* a pointer to its first element would do */
    NAME_ADDRESSED, /* &t */
    NAME_MEASURED   /* not evaluated, as in sizeof */
} NameUseKind;

typedef struct {
    NodeId node;
    NameUseKind kind;
    Site site;
    uint32_t token, top_level;
    bool in_static_initializer;
    TokenRange row; /* the expression that selects an innermost row, if `row_terms` has any */
    Slice row_terms;
} NameUse;

/* A use of a string literal. */
typedef struct {
    NameUse use; /* whose node is the same for all literals with that text */
    TokenRange tokens;
    NodeId owner;
    bool must_stay; /* a pointer would not do here, or the next two are not known */
    Name text;
    uint32_t section; /* in the object, where strings are padded */
    bool is_format;   /* the compiler may check a call against it */
} Literal;

typedef struct {
    NodeId node;
    DeclarationSite site;
    uint32_t top_level;
} Declaration;

typedef struct {
    Name path; /* such as ".a.b[0]" */
    uint64_t bit_offset, bits;
    bool is_bit_field;
} FieldLayout;

typedef struct {
    bool is_readonly, keeps_rows;
    double lossy;
} Annotations;

/* A pointer in an array that the linker fills in. Those with equal symbols and addends are equal.
 */
typedef struct {
    uint64_t offset; /* in the array */
    uint32_t symbol; /* its number in the object */
    uint64_t addend;
    Name text;
    bool is_text; /* it is the start of a string literal */
} Address;

/* The definition of a table. A lone struct has the rank 0 and the length 1. */
typedef struct {
    NodeId node;
    Name name;
    Site site;
    uint32_t equals;
    uint64_t bytes, length, element_bytes;
    uint64_t element; /* as in a Read */
    uint32_t rank, row_length, align;
    CpKind kind;
    Slice fields;
    bool is_scalar, is_plain_integer; /* the latter may be read from a pool of unsigned units */
    bool is_const, is_exported, is_local, has_own_alignment;
    bool is_automatic;
    bool has_aligned_elements; /* an attribute aligns their type, or a member of it */
    bool name_is_shared;       /* by another static variable, so that its symbol is in doubt */
    AddressSpace space;
    Annotations annotations;
    uint64_t branch;    /* a hash of the file and #if branch that hold it */
    uint64_t text_hash; /* of its tokens */

    Name guards, type_guard; /* see tool/source/guards.h */

    /* From the object file. */
    bool is_in_object, is_in_ram;
    bool has_own_section; /* in program memory, under a name that the compiler would not choose */
    uint32_t section, observed_align;
    bool is_dropped;     /* from the link */
    bool may_be_cleared; /* from the link: no code can tell .bss from .data */
    uint64_t data;       /* the offset of its bytes in Summary.data */
    Slice addresses;     /* by offset */
} Array;

#endif
