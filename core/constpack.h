/* The constpack core: tables in, a plan out. It knows nothing of C syntax, files or compilers.
 *
 * The method is Steffen Görzig's "Data Compaction: Compression without Decompression".
 *
 *   piece    bytes that must lie unbroken somewhere in a pool
 *   pool     an array in which pieces overlap
 *   column   the values that one kind of read returns: a table's elements, or one field of each
 *   recipe   straight-line, branch-free steps from a column's index to its value
 *
 * Inputs are only read and are not kept. Results are the same for any thread count. Errors are
 * returned, and leave nothing to free; only running out of memory ends the process.
 */
#ifndef CONSTPACK_H
#define CONSTPACK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { CP_OK, CP_INVALID, CP_TOO_LARGE } CpStatus;

typedef enum {
    CP_SUBARRAY = 1 << 0,
    CP_OVERLAP = 1 << 1,
    CP_ROWS = 1 << 2,
    CP_SPLIT = 1 << 3,
    CP_NARROW = 1 << 4,
    CP_FIELDS = 1 << 5,
    CP_REVERSE = 1 << 6,
    CP_MAP = 1 << 7,
    CP_ALL_METHODS = (1 << 8) - 1
} CpMethod;

/* The name of one method, as in --methods; NULL for any other value. */
const char *cp_method_name(unsigned method);

/* ---- Superstring ---- */

typedef enum { CP_TIE_FIRST, CP_TIE_LAST, CP_TIE_RANDOM } CpTie;

typedef struct {
    const uint8_t *bytes;
    size_t size;
    uint32_t align;        /* a power of two that divides the piece's offset */
    uint32_t reverse_unit; /* its elements of this size may lie in reverse order; 0 forbids it */
} CpPiece;

typedef struct {
    size_t offset;
    bool reversed;
} CpPlace;

typedef struct {
    unsigned methods; /* CP_SUBARRAY, CP_OVERLAP and CP_REVERSE count */
    CpTie tie;
    uint64_t seed;
    unsigned effort; /* 0 is plain greedy; CP_FULL_EFFORT also solves exactly or improves on it */
} CpSearch;

enum { CP_FULL_EFFORT = 100 };

/* Lays `count` pieces into one short string. Fills places[0..count), and gives the string in
 * `*bytes` (release with free) and `*size`. */
CpStatus cp_superstring(const CpPiece *pieces, size_t count, const CpSearch *search,
                        CpPlace *places, uint8_t **bytes, size_t *size);

/* ---- Lossy merging ---- */

typedef enum { CP_UNSIGNED, CP_SIGNED, CP_FLOAT } CpKind;

typedef struct {
    uint64_t *values; /* bit patterns, zero above `bits`; changed in place */
    size_t count;
    size_t row_length; /* rows of this length merge separately; 0 if there is one row */
    unsigned bits;
    CpKind kind;
    double threshold;             /* the mean error stays below this; 0 keeps the series exact */
    double mean_error, max_error; /* results, against the values passed in */
} CpSeries;

/* Makes similar stretches of series of one type equal, so that they overlap. */
CpStatus cp_merge_similar(CpSeries *series, size_t count);

/* ---- Planning: input ---- */

typedef struct {
    const uint64_t *values; /* bit patterns, zero above `bits` */
    size_t count;
    size_t row_length; /* the innermost dimension; 0 if there is only one */
    unsigned bits;     /* 1 to 64; 32 or 64 for CP_FLOAT, which is IEEE 754 */
    CpKind kind;
    unsigned reads; /* places in the code that read it */
    /* Each of those reads only even or only odd indexes, and its code will be folded for that. So a
     * recipe may hold the loads for both, while extra_loads counts those of either. */
    bool reads_one_parity;
    /* The bytes that each instruction added to a read must save, beyond the usual few. */
    double instruction_price;
} CpColumn;

/* A table and the forms that its uses allow. With none allowed it is left alone. */
typedef struct {
    size_t bytes;   /* the flash that it takes now */
    uint32_t group; /* only tables of one group share a pool */
    bool in_ram;    /* moving it to a pool frees RAM, so it pays at equal flash */

    /* CP_PLACED is allowed if there is an image: the table's memory as `unit_count` integers. */
    const uint64_t *image;
    size_t unit_count;
    unsigned unit_bits;   /* 8, 16, 32 or 64 */
    unsigned align_units; /* a power of two that divides its offset, and each row's */
    bool own_address;     /* it shares no unit with another table that has this set */

    /* CP_PLACED_ROWS is allowed if this is not 0: the image in rows of so many units. */
    size_t row_units;
    unsigned row_reads; /* places in the code that take a row */

    /* CP_ENCODED is allowed if there are columns. Every read goes through one of them. */
    const CpColumn *columns;
    size_t column_count;
    bool has_fields; /* the columns are parts of a struct, which needs CP_FIELDS */
    size_t added_data_bytes, added_code_bytes; /* what else the caller adds if it is CP_ENCODED */

    /* For tables that are read often. Like a column's price, none is negative or infinite. */
    double row_instruction_price; /* as a column's, for taking a row */
    double encoding_price;        /* the bytes that CP_ENCODED must save, whatever its recipes */
} CpTable;

typedef enum {
    CP_CPU_OTHER,
    CP_CPU_X86,
    CP_CPU_THUMB2,
    CP_CPU_THUMB1,
    CP_CPU_AVR,
    CP_CPU_RISCV,
    CP_CPU_RISCV_NO_MULTIPLIER,
    CP_CPU_XTENSA
} CpCpu;

/* What the cost model knows of the machine. Recipes avoid steps that would need a library. */
typedef struct {
    CpCpu cpu;
    unsigned int_bits; /* 16 or 32 */
    unsigned pointer_bits;
    bool has_float_unit, has_double_unit;
    bool unoptimized;      /* the compiler neither inlines nor folds */
    unsigned code_percent; /* scales the estimates of code: 100 as modelled, 0 counts data only */
} CpTarget;

typedef struct {
    CpSearch search;    /* all of CpMethod counts here */
    unsigned max_loads; /* extra loads per read: 0, 1 or 2 */
    CpTarget target;
    unsigned threads;
} CpOptions;

/* ---- Planning: result ---- */

/* Each step gives an unsigned integer of its own `bits`. Its operands are earlier steps, `a` and
 * `b`, first cut or zero-extended to those bits unless noted. */
typedef enum {
    CP_INDEX,       /* the index that is read */
    CP_CONSTANT,    /* `constant` */
    CP_LOAD,        /* unit `a` (not cut) of pool `constant`, zero-extended */
    CP_SIGN_EXTEND, /* the low `constant` bits of a */
    CP_ADD,
    CP_SUBTRACT,
    CP_MULTIPLY,
    CP_AND,
    CP_OR,
    CP_XOR,
    CP_SHIFT_LEFT,
    CP_SHIFT_RIGHT,
    CP_SHIFT_RIGHT_SIGNED,
    CP_INTEGER_TO_FLOAT, /* the bits of the float or double equal to a (signed, in its own bits) */
    CP_WIDEN_FLOAT       /* the bits of the double equal to the float whose bits are a */
} CpOperation;

typedef struct {
    CpOperation operation;
    unsigned bits; /* 16, 32 or 64, and at least the target's int_bits */
    uint32_t a, b;
    uint64_t constant;
} CpStep;

/* The value is the last step's, cut to the column's bits. That step is at least as wide. */
typedef struct {
    CpStep *steps;
    size_t step_count;
} CpRecipe;

typedef struct {
    uint64_t *units;
    size_t count;
    unsigned unit_bits;   /* 8, 16, 32 or 64 */
    unsigned align_units; /* a power of two */
} CpPool;

/* A stretch of a pool that a table needs, for reports and comments. */
typedef struct {
    size_t pool, first_unit, unit_count;
    bool is_index; /* it locates the values instead of holding them */
} CpExtent;

typedef enum {
    CP_LEFT_ALONE,
    CP_PLACED,      /* whole, at `offset` units into `pool` */
    CP_PLACED_ROWS, /* recipes[0] turns a row's number into its offset in `pool` */
    CP_ENCODED      /* one recipe for each column */
} CpForm;

typedef struct {
    CpForm form;
    size_t pool, offset;
    CpRecipe *recipes;
    size_t recipe_count;
    CpExtent *extents;
    size_t extent_count;
    unsigned methods; /* of CpMethod; 0 only if left alone or merely moved out of RAM */
    unsigned extra_loads;
    size_t data_bytes; /* its share of the pools, indexes included; the shares add up to them */
    size_t code_bytes; /* the estimated growth of the code */
    unsigned extra_instructions; /* the most that packing adds to a read, as estimated */
} CpLayout;

typedef struct {
    CpLayout *layouts; /* one for each table */
    size_t layout_count;
    CpPool *pools; /* one for each connected group of pieces */
    size_t pool_count;
} CpPlan;

/* Chooses each table's form by total flash. Release the plan with cp_plan_free. CP_INVALID if an
 * input breaks a rule above, and CP_TOO_LARGE for more than 2^30 elements in a table. */
CpStatus cp_plan(const CpTable *tables, size_t count, const CpOptions *options, CpPlan *plan);
void cp_plan_free(CpPlan *plan);

/* Runs a recipe. False if a step is undefined, such as a load outside its pool. */
bool cp_decode(const CpPlan *plan, const CpRecipe *recipe, uint64_t index, uint64_t *value);

/* Whether the plan gives back every element of `tables[which]`. */
bool cp_plan_matches(const CpPlan *plan, const CpTable *tables, size_t which);

#ifdef __cplusplus
}
#endif

#endif
