/* What a file does with pointers, as constraints between nodes. A node is a pointer value: a local
 * variable, or the result of an expression. Some nodes are objects, and their value is their own
 * address: variables in memory, functions, blocks from malloc, literals, and structs that are
 * passed by value. tool/flow/solver.c says what the constraints mean. */
#ifndef CONSTPACK_SUMMARY_POINTER_FACTS_H
#define CONSTPACK_SUMMARY_POINTER_FACTS_H

#include <stdbool.h>
#include <stdint.h>

/* The offset of a string in Summary.strings; 0 is "". */
typedef uint32_t Name;

typedef uint32_t NodeId;
enum {
    NO_POINTER,   /* a number */
    NULL_POINTER, /* certainly null */
    ELSEWHERE,    /* a pointer to a variable that is no table, and whose type holds no pointer */
    ANYWHERE,     /* a pointer of which nothing is known; what flows here reaches unseen code */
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
    NODE_OBJECT = 1 << 0,
    NODE_PLAIN = 1 << 1, /* an object whose type holds no pointer */
    NODE_ARRAY = 1 << 2, /* perhaps a table: a static array, or as in tool/scan/kinds.h */
    NODE_FUNCTION = 1 << 3,
    NODE_LOCAL = 1 << 4,  /* each call of its function has its own */
    NODE_HELPER = 1 << 5, /* a function that handles memory of any type for its callers */
    NODE_TESTED = 1 << 6, /* a parameter that is tested for null */
    NODE_DEFINED = 1 << 7,
    NODE_EXPOSED = 1 << 8,    /* code that cannot be seen names it */
    NODE_REPLACED = 1 << 9,   /* such code may stand in for it */
    NODE_ROOT = 1 << 10,      /* a symbol that is in use even if nothing names it */
    NODE_PLACED = 1 << 11,    /* a function in a named section */
    NODE_MENTIONED = 1 << 12, /* a symbol that the analysed code uses or defines */
    NODE_HANDLER = 1 << 13,   /* a function that looks like an interrupt handler or a hook */
    NODE_WEAK = 1 << 14       /* as NODE_REPLACED, unless the link shows whose definition won */
} NodeFlag;

/* What two of them mean on the node for the member arrays of a struct (tool/scan/measures.h). */
enum {
    ARRAYS_LEAD_BACK = NODE_EXPOSED, /* some code may find the struct from a pointer into one */
    ARRAYS_RUN_ON = NODE_REPLACED    /* some code may run from one over the members after it */
};

typedef enum {
    ROLE_NONE,         /* anything that no other file can mean */
    ROLE_SYMBOL,       /* a function or static variable */
    ROLE_LOCAL_SYMBOL, /* the same with no external linkage, which is never shared */
    ROLE_LITERAL,      /* all string literals with one text, since the linker merges them */
    ROLE_FIELD         /* a pointer member in all structs of one type, for --private-struct */
} Role;

/* Nodes of several files with equal keys are one node. */
typedef struct {
    Role role;
    Name name;   /* of the symbol or the struct, or the text */
    Name member; /* of a field */
} Key;

typedef struct {
    Key key;
    Name place; /* where a static array is declared: equal in all files that include that header */
    Name struct_name; /* of a field: its struct's tag, or else its typedef name, if it has either */
    uint32_t flags;
    uint32_t period; /* of an array: the size of its elements, which are not told apart */
    uint64_t type;   /* a hash of an object's type, on which all files must agree; 0 says nothing */
} Node;

/* So many bytes, plus any multiple of `stride`. */
typedef struct {
    int32_t start;
    uint32_t stride;
} Shift;

#define ANY_BYTES UINT32_MAX

/* An array inside a struct. */
typedef struct {
    uint32_t bytes; /* 0 if there is none; ANY_BYTES if it is flexible, or stands in for that */
    uint32_t element_bytes;
    bool holds_pointers;
    bool is_last;   /* in the struct, so that it may be longer than it is declared */
    bool may_leave; /* it is used as bytes or by a pointer, so that ARRAYS_RUN_ON counts */
    bool is_sealed; /* its address is not that of a struct with pointers as well */
} MemberArray;

/* A last array of up to so many bytes may stand in for members that follow its struct. */
enum { MAX_STAND_IN_BYTES = 32 };

/* As the unit of a step: the pointer may be anywhere in its struct afterwards. */
enum { LEAVES_ARRAYS = INT32_MAX };

/* How one pointer is made from another. */
typedef struct {
    Shift shift;
    uint32_t unit;      /* the size of the type that it is moved or used as; 0 if it is not */
    MemberArray enters; /* the array at whose start it then points */
    uint32_t room;      /* from there to the end of a member that ends with a long array; or 0 */
} Step;

/* A function's memory is its frame: the arguments in a row from offset 0, and the result here. */
enum { RESULT_OFFSET = -(1 << 28) };

typedef enum {
    CONSTRAINT_MOVE,  /* to = from + step */
    CONSTRAINT_LOAD,  /* to = *(from + step), where `to` is NO_POINTER for a number */
    CONSTRAINT_STORE, /* *(to + step) = from, and likewise */
    CONSTRAINT_COPY,  /* memcpy(to, from, bytes) */
    CONSTRAINT_CALL   /* to = the frame of this call of the function `from` */
} ConstraintKind;

/* What the scan of one file cannot know. */
typedef enum {
    ALWAYS,
    IF_UNLINKED,     /* the link is not known, and may send a call elsewhere, as --wrap does */
    IF_RECONFIGURED, /* the result must also hold under other flags */
    IF_PROVIDED      /* the program has its own version of the library function `from` */
} Condition;

/* A generic helper is told the size of its elements. A call gives the size for one parameter, and a
 * move names the parameter by which its stride is to be multiplied. */
typedef struct {
    uint32_t parameter; /* 1 + its position, or 0 */
    uint32_t bytes;
} Scale;

typedef struct {
    ConstraintKind kind;
    NodeId from, to;
    Step step;
    uint32_t bytes; /* that are loaded, stored or copied; ANY_BYTES if that is not known */
    NodeId field;   /* that is loaded or stored by name, or that stands for `step.enters` */
    NodeId owner;   /* the symbol whose definition holds it; NO_POINTER if there is none */
    Condition when;
    Scale scale;
    bool is_from_device; /* `from` is ANYWHERE, and stands for a fixed address */
    Name why;            /* what to say of a table whose address gets out here */
    Site site;
    /* Of a move, for the tables that it reaches: */
    Interval range;    /* the bytes that it adds, counted from the row if it selects one */
    uint64_t layout;   /* the struct whose size it relies on, as in Read.element; or 0 */
    bool takes_member; /* it also relies on an offset in that struct */
} Constraint;

/* Its owner may take a pointer of which nothing is known out of a member array. */
static inline bool is_blind_step(const Constraint *fact)
{
    return fact->kind == CONSTRAINT_LOAD && fact->from == ANYWHERE &&
           fact->step.unit == LEAVES_ARRAYS;
}

/* A run of items in one of a summary's vectors. */
typedef struct {
    uint32_t first, count;
} Slice;

/* The definition of one symbol names another, or a variable holds a field. */
typedef struct {
    NodeId from, to;
} Reference;

/* What a pointer's use asks of a table, besides the reads. */
typedef enum {
    USE_PIN,
    USE_WRITE,
    USE_REPROGRAM, /* it becomes a number or loses its const, as on its way to a flash driver */
    USE_COMPARE,
    USE_MEMORY /* it needs the bytes themselves */
} UseKind;

typedef struct {
    NodeId node;
    UseKind kind;
    Interval bytes;
    Name why;
    Site site;
    NodeId owner;
    Condition when;
    NodeId other;        /* what it is compared with */
    bool is_ordered;     /* by <, >, or subtraction */
    bool ends_at_nul;    /* the bytes are a string */
    bool reaches_driver; /* the library may hand it to one, which keeps nothing but may use DMA */
    Slice runs;          /* in Summary.runs: reads, any of which may take its place */
} Use;

#endif
