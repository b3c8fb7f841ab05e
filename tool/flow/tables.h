/* The arrays of all files, each with its access class and the forms that its uses allow. */
#ifndef CONSTPACK_FLOW_TABLES_H
#define CONSTPACK_FLOW_TABLES_H

#include "tool/flow/access_class.h"
#include "tool/flow/solution.h"
#include "tool/flow/sources.h"
#include "tool/summary/slots.h"

typedef FOUND(NameUse) FoundName;
typedef FOUND(Declaration) FoundDeclaration;

/* See special_fields.h. */
typedef struct {
    FieldRole role;
    uint32_t bit_offset, bits;
    MemberArrays members;  /* around it, if a read subscripts them */
    uint64_t copied_bytes; /* for FIELD_TEXT: of the strings that other files keep too */
} SpecialField;

typedef struct {
    const Literal *fact;
    size_t offset; /* of its text in the table */
} MovedLiteral;

typedef struct {
    uint32_t unit, node;
    const Array *array;
    const Summary *summary;
    const char *name;
    const uint8_t *bytes; /* NULL if it is not in the object */
    uint32_t definitions; /* more than 1 for a header's array in a diff */
    bool definitions_differ;
    bool is_retyped; /* in a file that does not take it for a table, and so notes no uses */
    bool is_live;
    uint64_t locality; /* its #if, if other configurations matter */
    VECTOR(FoundName) names;
    VECTOR(FoundDeclaration) declarations;
    uint32_t family;
    VECTOR(MovedLiteral) literals; /* if it is a block of them: see tool/select/literal_blocks.h */
    uint64_t freed_bytes;          /* that they take besides, as long as it is left alone */

    bool is_written; /* in single fields; any other write pins it */
    VECTOR(SpecialField) special_fields;

    Access access;
    Blocker blocker;       /* why the class is not `values` */
    VECTOR(Blocker) trail; /* where its address is handed on, on the way there */
    size_t more_blockers;
    Words exposed_structs; /* through which its address gets out */
    bool may_move;         /* whole */
    bool may_move_rows;
    bool needs_own_address;
    bool needs_ram;       /* that is why it is pinned */
    bool keeps_symbol;    /* unseen code may name it */
    bool keeps_alignment; /* its address may be used as that of a wider type */
} Table;

/* At most so many handles are left unused after a table that is encoded on its own. */
enum { MAX_HANDLE_GAP = 1024 };

/* Tables that share pointers. */
typedef struct {
    Numbers tables;
    VECTOR(FoundRead) reads;
    /* A read can test where its pointer points, so each table may have its own form. Otherwise they
     * are encoded all together, as one long table, or not at all. */
    bool may_be_parted;
} Family;

typedef struct {
    Graph graph;
    Solution solution;
    Source *sources;      /* by node */
    VECTOR(Table) tables; /* in source order */
    VECTOR(Family) families;
} Tables;

void tables_classify(Tables *tables, const Unit *units, size_t count, Assumptions assumed);
void tables_free(Tables *tables);

Blocker at_definition(const Table *table, const char *why);
/* The read, with what reaches its node. */
FoundRead located(FoundRead read, const Source *source);
/* False only if the read, which is one of its family's, cannot be given a pointer into the table.
 */
bool may_reach(const FoundRead *read, const Table *table);
uint64_t row_bytes(const Array *array);

#endif
