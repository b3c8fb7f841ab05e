/* Pointers are described by a graph. A node is a place that holds a pointer (a variable, a
 * parameter, a result, a struct field, a temporary) or the address of an array; a flow copies one
 * node to another. A node is exposed if code that we cannot see may read and write it. Symbols,
 * functions and struct types are nodes too: pointers point to them, and exposing them exposes their
 * parts. */
#ifndef CONSTPACK_SUMMARY_POINTER_FACTS_H
#define CONSTPACK_SUMMARY_POINTER_FACTS_H

#include <stdbool.h>
#include <stdint.h>

/* The offset of a string in Summary.strings; 0 is "". */
typedef uint32_t Name;

typedef uint32_t NodeId;
enum {
    NO_POINTER,   /* a value whose type can hold no pointer */
    NULL_POINTER, /* certainly null */
    ELSEWHERE,    /* a pointer to memory that holds neither a table nor a pointer */
    ANYWHERE,     /* a pointer of which nothing is known */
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
    NODE_FOREIGN = 1 << 2, /* it may hold a pointer of which nothing is known */
    NODE_DEFINED = 1 << 3,
    NODE_VARIABLE = 1 << 4,  /* exported: exposed unless the whole program defines it */
    NODE_PARAMETER = 1 << 5, /* what it receives escapes unless its function is defined */
    NODE_RESULT = 1 << 6,    /* foreign unless its function is defined */
    NODE_LEAKS = 1 << 7,     /* what it receives escapes */
    NODE_ROOT = 1 << 8,      /* a symbol that is in use even if nothing names it */
    NODE_FUNCTION =
        1 << 9, /* exported: exposed unless it is defined, and all its callers are given */
    NODE_CONFIGURED = 1 << 10, /* code that these flags leave out names it */
    NODE_PLACED = 1 << 11,     /* the symbol of a function in a named section */
    NODE_MAIN = 1 << 12,       /* the symbol of main */
    NODE_MENTIONED = 1 << 13,  /* a symbol that the analysed code uses or defines */
    NODE_GETS_NULL = 1 << 14,  /* a parameter that is given null where address 0 is memory */
    NODE_TESTED = 1 << 15,     /* a parameter that is tested for null */
    NODE_RESERVED = 1 << 16,   /* a symbol whose name is one that start-up code and libraries use */
    NODE_HANDLER = 1 << 17,    /* a symbol that looks like an interrupt handler's or a hook's */
    NODE_OTHER = 1 << 18,      /* it may point to known memory that is no table */
    NODE_PLAIN = 1 << 19,      /* it may be ELSEWHERE */

    NODE_TYPE = 1 << 20, /* a struct or union with a pointer in it */
    NODE_UNION = 1 << 21,
    NODE_LOCAL = 1 << 22,    /* it lives only for one call of its function */
    NODE_SHARED = 1 << 23,   /* pointers may leave it by ways that are no flows of the summary */
    NODE_ARGUMENT = 1 << 24, /* of a call through a pointer */
    NODE_STORED = 1 << 25,   /* an array that the program defines, perhaps with no initializer */
    NODE_IN_BYTES = 1 << 26, /* it points into a member array that holds no pointer */
    NODE_COPY = 1 << 27,     /* it only gathers the operands of a copy */
    NODE_EXPORTED = 1 << 28, /* a parameter of an exported function */
    NODE_HOLDER = 1 << 29,   /* it stands for one variable of a struct type, or one array of them */
    NODE_PRIVATE = 1 << 30   /* a field that the user vouches for; never set in a summary */
} NodeFlag;

typedef enum {
    ROLE_NONE,         /* a temporary, or anything that no other file can mean */
    ROLE_SYMBOL,       /* a function or static variable; exposing it lets unseen code name it */
    ROLE_LOCAL_SYMBOL, /* the same with no external linkage, which is never shared */
    ROLE_ARRAY,
    ROLE_VARIABLE,
    ROLE_PARAMETER,
    ROLE_RESULT,
    ROLE_CALLERS, /* exposing it lets unseen code call the function */
    ROLE_BODY,    /* exposing it also lets unseen code stand in for the function */
    ROLE_TYPE,
    ROLE_FIELD,
    ROLE_HOLDER
} Role;

/* Nodes of several files with equal keys are one node. */
typedef struct {
    Role role;
    Name name;         /* of the symbol or the struct */
    Name member;       /* of a field */
    uint32_t position; /* of a parameter */
} Key;

/* The element of a pointer to a struct that the file does not define. It agrees with any other. */
enum { OPAQUE_ELEMENT = 1 };

typedef struct {
    Key key;
    Name place; /* where a static array is declared: equal in all files that include that header */
    uint32_t flags;
    /* A hash of the type pointed to, without array dimensions; of a symbol's type; or of a struct's
     * layout. Files that give different ones disagree. 0 says nothing. */
    uint64_t element;
} Node;

/* Offsets into a struct that are no one place. */
enum {
    SOMEWHERE = -1,
    IN_MEMBER_ARRAY = -2, /* one that holds pointers, or structs with pointers */
    IN_MEMBER_BYTES = -3  /* a member array that holds no pointer */
};

/* How a pointer gets from what it points to, to the memory that is meant. `&p[i].next->b` takes one
 * step for `p[i].next` and one for `->b`. The parts apply in this order. */
typedef struct {
    uint32_t stride; /* if not 0, it moves by an unknown multiple of this */
    int32_t offset;  /* it moves by so much */
    NodeId view;    /* the memory there is taken for this struct or pointer; else for plain bytes */
    uint32_t bytes; /* so much of it; 0 if it is not used yet */
    uint32_t member_offset;
    int32_t enters; /* IN_MEMBER_ARRAY or IN_MEMBER_BYTES if the member is an array; else 0 */
} PointerStep;

#define ANY_BYTES UINT32_MAX

/* Memory is read or written through a pointer. */
typedef struct {
    NodeId pointer, owner;
    PointerStep step;
    Site site;
    bool is_copy; /* the structs there are copied whole */
} Dereference;

/* A node starts out pointing into `target`: a struct type, the node of a pointer, or the callers of
 * a function. If the target is the node itself, it is memory that has no type yet. */
typedef struct {
    NodeId node, target, owner;
    int32_t offset;
    NodeId holder; /* the variable that the target lies in; NO_POINTER if it has none */
} Origin;

/* A member of a struct type that is or holds a pointer, or any member of such a union. */
typedef struct {
    NodeId type;
    NodeId node; /* of the field, or of its struct type; NO_POINTER if it holds no pointer */
    uint32_t type_bytes, offset, element_bytes;
    uint32_t count; /* of elements; 0 for an array that may run past the struct */
    Site site;      /* of a member of a union */
    Name type_name; /* its struct's tag, or else its typedef name, if it has either */
} Member;

/* Bytes are copied between any two things that the node points to. */
typedef struct {
    NodeId node, owner;
    uint32_t bytes;
    Site site;
} Copy;

/* A run of items in one of the vectors below. */
typedef struct {
    uint32_t first, count;
} Slice;

typedef enum { ALLOCATES_NOT, ALLOCATES_FRESH, ALLOCATES_AGAIN, ALLOCATES_FREES } Allocation;

/* A function whose address is taken, or a call through a pointer. The operands are the result and
 * then the parameters: each a pointer's node, the type of a struct, or NO_POINTER. */
typedef struct {
    NodeId node; /* the function's callers, or the pointer that is called */
    NodeId owner;
    bool is_call;
    uint64_t shape; /* equal if the operands match in kind */
    Slice operands;
    Allocation allocation;
    Site site;
} Signature;

typedef struct {
    NodeId from, to;
    Interval offset; /* bytes added on the way */
    Site site;
    NodeId owner;       /* the symbol whose definition holds it; NO_POINTER if there is none */
    bool is_to_library; /* it counts only if the program replaces that function of the C library */
    bool is_return;     /* from a function's result to one call of it */
    PointerStep step;
    bool is_to_member;     /* it takes the address of a member, or of an element of one */
    uint32_t member_bytes; /* if that member is an array in no other array: its size */
    /* If the flow reads or writes a field: the pointer to its struct, or that variable's holder. */
    NodeId from_struct, to_struct;
} Flow;

/* Flags that a node gets from the code of `owner`. */
typedef struct {
    NodeId node, owner;
    uint32_t flags;
    Site site;
} Mark;

/* The definition of one symbol names another. */
typedef struct {
    NodeId from, to;
} Reference;

typedef struct {
    NodeId from, to, owner;
} Exposure;

typedef enum {
    USE_PIN,
    USE_WRITE,
    USE_CONFIGURED, /* under other flags it would have other values or other uses */
    USE_ESCAPE,
    USE_INTEGER, /* it escapes as a number, as an address for a flash driver does */
    USE_PRINT,   /* its address is shown, but not kept */
    USE_UNCONST, /* its const is cast away */
    USE_COMPARE, /* for equality */
    USE_ORDER,   /* by <, >, or subtraction */
    USE_MEMORY,  /* it needs the bytes themselves */
    USE_STRING   /* the same, up to a NUL */
} UseKind;

typedef struct {
    NodeId node;
    UseKind kind;
    Interval bytes;
    Name why;
    Site site;
    NodeId owner;
} Use;

#endif
