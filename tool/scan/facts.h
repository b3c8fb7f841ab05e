/* What the scan of one file found. It is flat data, so that a worker can send it and drop its tree.
 *
 * Pointers are described by a graph. A node is a place that holds a pointer (a variable, a
 * parameter, a result, a struct field, a temporary) or the address of an array; a flow copies one
 * node to another. A node is exposed if code that we cannot see may read and write it. Functions
 * and struct types are nodes too, only so that exposing them can expose their parts. */
#ifndef CONSTPACK_FACTS_H
#define CONSTPACK_FACTS_H

#include "rewrite/declarations.h"
#include "rewrite/pool.h"
#include "rewrite/reads.h"

/* The offset of a string in Facts.strings; 0 is "". */
typedef uint32_t Name;

typedef uint32_t NodeId;
enum {
    NO_POINTER, /* null, or no pointer at all */
    ANYWHERE,   /* a pointer that is not followed */
    FIRST_NODE
};

#define NO_OFFSET UINT32_MAX

typedef struct {
    Name file;
    uint32_t line, offset;
} Site;

/* Both ends are included. */
typedef struct {
    int64_t low, high;
} Interval;

#define UNBOUNDED ((Interval){INT32_MIN, INT32_MAX})

typedef enum {
    NODE_ARRAY = 1 << 0, /* the address of an array */
    NODE_EXPOSED = 1 << 1,
    NODE_FOREIGN = 1 << 2, /* it may point outside the tables */
    NODE_DEFINED = 1 << 3,
    NODE_VARIABLE = 1 << 4,  /* exported: exposed unless the whole program defines it */
    NODE_PARAMETER = 1 << 5, /* what it receives escapes unless its function is defined */
    NODE_RESULT = 1 << 6,    /* foreign unless its function is defined */
    NODE_LEAKS = 1 << 7,     /* what it receives escapes */
    NODE_STANDARD = 1 << 8,  /* a parameter that the C library does not keep */
    NODE_FUNCTION =
        1 << 9, /* exported: exposed unless it is defined, and all its callers are given */
    NODE_IN_HEADER = 1 << 10 /* its key is a place in a header, which a diff edits for all files */
} NodeFlag;

typedef struct {
    Name key; /* nodes of several files with one key are one node; 0 if it is private */
    uint32_t flags;
    uint64_t element; /* a hash of the type pointed to, without array dimensions */
} Node;

typedef struct {
    NodeId from, to;
    Interval offset; /* bytes added on the way */
    Site site;
} Flow;

typedef struct {
    NodeId from, to;
} Exposure;

typedef enum {
    USE_PIN,
    USE_ESCAPE,
    USE_COMPARE,
    USE_MEMORY, /* it needs the bytes themselves */
    USE_STRING  /* the same, up to a NUL */
} UseKind;

typedef struct {
    NodeId node;
    UseKind kind;
    Interval bytes;
    Name why;
    Site site;
} Use;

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

/* A run of items in one of the vectors below. */
typedef struct {
    uint32_t first, count;
} Slice;

/* A read through a node. */
typedef struct {
    NodeId node;
    Site site;
    Interval bytes;
    TokenRange tokens;
    uint32_t name_token; /* of the array, if it is subscripted directly; else NO_TOKEN */
    uint32_t anchor;     /* the first token of the declaration at file scope that holds it */
    Slice terms, leaves;
    MemberArrays members;
    Name type, path;
    uint32_t bit_offset, struct_bytes; /* the latter is 0 for a scalar */
    bool needs_declared_type;          /* `type` is the user's own */
    bool is_rewritable, is_constant, is_from_progmem;
    uint32_t mask;         /* for an unsigned bit-field: its range, which -Wconversion knows */
    uint64_t folded_index; /* 1 + its index, if the value itself should be written */
    bool needs_plus;       /* a cast of a bare call would draw -Wbad-function-cast */
} Read;

typedef enum {
    NAME_DECAYS,    /* a pointer to its first element would do */
    NAME_ADDRESSED, /* &t */
    NAME_MEASURED   /* not evaluated, as in sizeof */
} NameUseKind;

typedef struct {
    NodeId node;
    NameUseKind kind;
    Site site;
    uint32_t token, anchor;
    bool in_static_initializer, in_named_section;
    TokenRange row; /* the expression that selects an innermost row, if `row_terms` has any */
    Slice row_terms;
} NameUse;

typedef struct {
    NodeId node;
    DeclarationSite site;
    uint32_t anchor;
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

/* The definition of an array with static storage. */
typedef struct {
    NodeId node;
    Name name;
    Site site;
    uint32_t equals;
    uint64_t bytes, length, element_bytes;
    uint32_t rank, row_length, align;
    CpKind kind;
    Slice fields;
    bool is_scalar, is_plain_integer; /* the latter may be read from a pool of unsigned units */
    bool is_const, is_exported, is_local, has_own_alignment;
    bool name_is_shared; /* by another static variable, so that its symbol is in doubt */
    AddressSpace space;
    Annotations annotations;
    uint64_t branch;    /* for a diff: a hash of the file and #if branch that hold it */
    uint64_t text_hash; /* for a diff: of its tokens */

    /* From the object file. */
    bool is_in_object, is_in_ram;
    uint32_t section, observed_align;
    uint64_t data; /* the offset of its bytes in Facts.data */
} Array;

/* Counts by a hash of the flag that names them, so that a lost one cannot hide a new one. */
typedef struct {
    uint32_t counts[251];
} Warnings;

typedef struct {
    DataModel model;
    CpTarget target;
    bool is_big_endian, is_clang, uses_lto, has_usual_bit_fields, minds_cast_calls;
    Name description; /* of the compiler and its target */
    Name note;        /* why the file could not be analysed */
    Name error;       /* why the run must stop */
    Warnings warnings;

} UnitSummary;

/* Every vector, with its type. */
#define FACT_VECTORS(X)                                                                            \
    X(char, strings)                                                                               \
    X(uint8_t, data)                                                                               \
    X(Node, nodes)                                                                                 \
    X(Flow, flows)                                                                                 \
    X(Exposure, exposures)                                                                         \
    X(Use, uses)                                                                                   \
    X(Read, reads)                                                                                 \
    X(Term, terms)                                                                                 \
    X(Leaf, leaves)                                                                                \
    X(NameUse, name_uses)                                                                          \
    X(Declaration, declarations)                                                                   \
    X(FieldLayout, fields)                                                                         \
    X(Array, arrays)                                                                               \
    X(Name, taken_names) /* identifiers that new ones must avoid */                                \
    X(Name, files)       /* the source and its own headers, resolved */

typedef struct {
    UnitSummary summary;
#define DECLARE(type, name) VECTOR(type) name;
    FACT_VECTORS(DECLARE)
#undef DECLARE
} Facts;

void facts_start(Facts *facts);
Name facts_add_text(Facts *facts, const char *text, size_t size);
Name facts_add_string(Facts *facts, const char *string);
const char *facts_string(const Facts *facts, Name name);
void facts_send(const Facts *facts, Text *message);
void facts_receive(Facts *facts, const Text *message);
void facts_free(Facts *facts);

bool interval_is_bounded(Interval interval);
Interval interval_add(Interval a, Interval b);
Interval interval_scale(Interval interval, int64_t factor);

#endif
