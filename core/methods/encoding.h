/* The search for the cheapest way to store one sequence of values.
 *
 * An encoding is a tree. A leaf stores numbers in a slab. Any other node turns its sequence into
 * smaller or simpler ones, has those encoded in turn, and knows the steps that undo its change. So
 * the methods combine freely: each is a function that offers encodings to a search.
 */
#ifndef CONSTPACK_CORE_METHODS_ENCODING_H
#define CONSTPACK_CORE_METHODS_ENCODING_H

#include "core/recipe/builder.h"
#include "core/recipe/cost.h"

typedef struct {
    const uint64_t *values;
    size_t count, row_length;
    unsigned bits;
    CpKind kind;
} Sequence;

/* Every value is low + d, modulo its width, for some d from 0 to `span`. */
typedef struct {
    uint64_t low, span;
    uint64_t highest; /* taken as unsigned */
    bool is_signed;   /* the span is smaller that way */
} Range;

Range cp_range_of(const Sequence *sequence);
/* Whether the values make more sense as signed numbers, whatever their declared kind. */
bool cp_seems_signed(const Sequence *sequence, const Range *range);

/* Methods are stacked in this order, from the outside in, which keeps the search finite. */
typedef enum {
    STAGE_WHOLE,
    STAGE_FOLD,
    STAGE_REFOLD,
    STAGE_SLOPE,
    STAGE_BLOCKS,
    STAGE_VALUES,
    STAGE_STORE
} Stage;

typedef struct {
    const CpOptions *options;
    Sequence sequence;
    Stage stage;     /* the first that may be used */
    unsigned effort; /* for cp_superstring */
    unsigned reads;
    bool is_part; /* a field, or made by another method */
    bool reads_one_parity;
    bool is_index;      /* it locates values */
    unsigned row_align; /* if not 0, reads give the offset of a row, which is a multiple of this */

    unsigned loads;           /* the most that a read may add */
    int instructions;         /* likewise */
    int reserve;              /* of those, the least to keep from parts */
    double instruction_price; /* the bytes that each must save */
    double price_of_heat;     /* the part of that which the caller has added */
    double limit;             /* the score to beat */
} Request;

typedef struct Encoding Encoding;
typedef Step ReadFunction(Encoding *encoding, Builder *builder, Step index);

/* A method's own node is a struct that starts with this one. */
struct Encoding {
    ReadFunction *read;
    size_t count;
    unsigned bits;
    unsigned methods; /* of CpMethod */
    Encoding *parts[2];
    Slab *slab;
    uint64_t *owned_values;
    unsigned owners;
    bool is_shared; /* by several tables, so that its bytes count for none of them */

    bool folds_by_parity; /* a read needs only one of the two parts */

    /* Set by cp_measure, as are the methods of its parts. */
    Encoding *shared_part;
    double data_bytes;
    ReadCost cost;
    double score; /* data, code and the price of time, in bytes */
};

typedef struct {
    Request request; /* its limit falls with each better offer */
    Range range;
    Encoding *best;
    int needed_reserve; /* the most that a rejected offer asked for */
} Search;

/* The best encoding within the request's limits, or NULL. */
Encoding *cp_encode(const Request *request);
/* The same, taking over the sequence's values. */
Encoding *cp_encode_owned(const Request *request);
/* A request for a part of an encoding whose own steps take so many instructions. */
Request cp_part_request(const Request *whole, const uint64_t *values, size_t count, Stage stage,
                        int instructions);
/* Takes what `part` uses, and the load that it adds, out of the request for another part. */
void cp_charge_part(Request *request, const Encoding *part);

/* A zeroed node of `size` bytes that takes over its parts. */
void *cp_new_encoding(size_t size, const Request *request, ReadFunction *read, unsigned method);
void cp_release_encoding(Encoding *encoding);
/* Works out the costs. False if the encoding breaks one of the request's limits. */
bool cp_measure(Encoding *encoding, const Request *request);
/* If a measured encoding failed only by its instructions, how many are not its parts'; else 0. */
int cp_needed_reserve(const Encoding *encoding, const Request *request);
/* Keeps the encoding if it is the best so far, and else releases it. */
void cp_offer(Search *search, Encoding *encoding);

/* The same for one that may take `times` the instructions, and must score below `limit`. */
void cp_offer_slow(Search *search, Encoding *encoding, int times, double limit);

/* The steps that read element `index`. */
Step cp_read(Encoding *encoding, Builder *builder, Step index);
void cp_build_recipe(Encoding *encoding, Builder *builder, const CpTarget *target);

/* Reads a slab as it is. The slab stays the caller's. */
Encoding *cp_plain_encoding(const Request *request, Slab *slab);
/* Stores the sequence unchanged. */
Encoding *cp_stored_encoding(const Request *request);

/* About the bytes that `count` numbers of `width` bits take once narrowed. */
double cp_narrowed_bytes(size_t count, unsigned width);

static inline bool allows(const Request *request, unsigned methods)
{
    return request->options->search.methods & methods;
}

/* The methods. */
void cp_try_narrow(Search *search);
void cp_try_floats(Search *search);
void cp_try_powers(Search *search);
void cp_try_interleave(Search *search);
void cp_try_offsets(Search *search);
void cp_try_mirror(Search *search);
void cp_try_repeats(Search *search);
void cp_try_trim(Search *search);
void cp_try_slope(Search *search);
void cp_try_separable(Search *search);
void cp_try_anchors(Search *search);
void cp_try_gaps(Search *search);
void cp_try_curve(Search *search);
void cp_try_jumps(Search *search);
void cp_try_slow_curve(Search *search);
void cp_try_split(Search *search);
void cp_try_palette(Search *search);
void cp_try_planes(Search *search);
void cp_try_wide_end(Search *search);
void cp_try_rotations(Search *search);
void cp_try_sparse(Search *search);
void cp_try_patch(Search *search);

/* Finds the value that more than half of the votes are for, if there is one (Boyer and Moore). */
typedef struct {
    uint64_t leader;
    size_t lead;
} Vote;

static inline void cast_vote(Vote *vote, uint64_t value)
{
    if (vote->lead == 0)
        vote->leader = value;
    vote->lead += vote->leader == value ? 1 : (size_t)-1;
}

/* The stage for what is left after a fold. */
static inline Stage stage_after_fold(const Request *request)
{
    return request->stage < STAGE_REFOLD ? STAGE_REFOLD : STAGE_SLOPE;
}

#endif
