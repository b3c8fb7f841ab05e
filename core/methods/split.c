/* Splitting: cut a table into blocks, store each distinct one once, and let them overlap.
 *
 *   {1, 2, 2, 3, 1, 2} in blocks of 2 is data {1, 2, 3} behind the index {0, 1, 0}:
 *   element i is data[index[i / 2] + i % 2].
 *
 * Blocks may be the table's rows. A reversed block has a
 * negative entry, so that the sum p is negative too and ~p runs backwards through the data.
 * Several tables can be split together, over the same data.
 *
 * 1. For each promising size, try the blocks end to end, overlapping freely, and overlapping at
 *    an alignment that lets the index be narrower.
 * 2. Encode the data and the index in turn. Narrowing finds the alignment as a common factor.
 * 3. Try reversal too (in a large table, only for the best size), and the winner at full effort.
 */
#include "core/methods/blocks.h"

#include <string.h>

enum {
    PALETTE_INSTRUCTIONS = 2,
    SPLIT_INSTRUCTIONS = 4,
    DIVISION_INSTRUCTIONS = 3,
    NOTABLY_FEWER = 3, /* instructions */
    SIZES_TRIED = 6,
    /* Past this many values in the blocks tried so far, no further size is. */
    WORK_LIMIT = 1 << 18,
    /* Up to this many, every size is tried with reversal, and not only the best. */
    SMALL_WORK = 1 << 14
};

typedef struct {
    Encoding encoding; /* the parts are the index and the data */
    size_t size;
    bool has_reversed, gives_offset;
} Split;

typedef struct {
    Member *members;
    size_t count;
    double limit;
    size_t best_size; /* 0 until something beats the limit */
    Arrangement best_arrangement;
} Contest;

static Step read_split(Encoding *encoding, Builder *builder, Step index)
{
    const Split *split = (Split *)encoding;
    unsigned bits = builder->index_bits;
    if (split->gives_offset)
        return cp_add_constant(builder, bits, cp_read(encoding->parts[0], builder, index),
                               encoding->parts[1]->slab->offset);
    Step start = cp_read(encoding->parts[0], builder, cp_quotient(builder, index, split->size));
    Step position =
        cp_apply(builder, CP_ADD, bits, start, cp_remainder(builder, index, split->size));
    if (split->has_reversed)
        position = cp_apply(builder, CP_XOR, bits, position, cp_sign_mask(builder, position));
    return cp_read(encoding->parts[1], builder, position);
}

static int own_instructions(const Request *request, const Blocks *blocks)
{
    if (blocks->size == 1 || request->row_align)
        return PALETTE_INSTRUCTIONS;
    return SPLIT_INSTRUCTIONS + (is_power_of_two(blocks->size) ? 0 : DIVISION_INSTRUCTIONS);
}

/* Rows that are used in place must be stored as they are. */
static Encoding *store_rows(const Request *request, unsigned align)
{
    Encoding *data = cp_stored_encoding(request);
    data->slab->align_units = align;
    if (cp_measure(data, request))
        return data;
    cp_release_encoding(data);
    return NULL;
}

/* Encodes a copy of the data with `loads` of its own, and at most so many instructions. */
static Encoding *encode_data(const Contest *contest, const Blocks *blocks, const Sequence *values,
                             unsigned loads, int instructions)
{
    const Request *first = &contest->members->request;
    uint64_t *copy = NEW(uint64_t, values->count);
    memcpy(copy, values->values, values->count * sizeof *copy);
    Request request = *first;
    request.limit = contest->limit;
    request = cp_part_request(&request, copy, values->count, loads ? STAGE_VALUES : STAGE_STORE,
                              own_instructions(first, blocks));
    request.loads = loads;
    request.instructions = LESSER(request.instructions, instructions);
    /* Every further member pays for each instruction again, in code and in time. */
    for (size_t i = 1; i < contest->count; i++)
        request.instruction_price += contest->members[i].request.instruction_price +
                                     cp_adjustment_cost(&first->options->target, 1);
    Encoding *data =
        first->row_align ? store_rows(&request, first->row_align) : cp_encode(&request);
    if (data)
        data->owned_values = copy;
    else
        free(copy);
    return data;
}

static Encoding *encode_index(const Request *whole, const Blocks *blocks, const uint32_t *numbers,
                              const Encoding *data, bool *has_reversed)
{
    size_t count = divide_up(whole->sequence.count, blocks->size);
    unsigned bits = whole->options->target.int_bits;
    uint64_t *entries = NEW(uint64_t, count);
    for (size_t i = 0; i < count; i++) {
        const Block *block = &blocks->distinct.items[numbers[i]];
        entries[i] = block->is_reversed
                         ? -(uint64_t)(block->offset + block->length) & low_mask(bits)
                         : block->offset;
        *has_reversed |= block->is_reversed;
    }
    Request request =
        cp_part_request(whole, entries, count, blocks->size == 1 ? STAGE_BLOCKS : STAGE_REFOLD,
                        own_instructions(whole, blocks));
    request.sequence.bits = bits;
    request.sequence.row_length = blocks->size == 1 ? whole->sequence.row_length : 0;
    request.is_index = true;
    cp_charge_part(&request, data);
    return cp_encode_owned(&request);
}

static unsigned methods_of(const Request *request, const Blocks *blocks, size_t length)
{
    bool is_row = blocks->size == request->sequence.row_length && allows(request, CP_ROWS);
    size_t end_to_end = 0;
    EACH(block, blocks->distinct)
        end_to_end += block->length;
    return (is_row ? CP_ROWS : CP_SPLIT) |
           (length < end_to_end && allows(request, CP_OVERLAP) ? CP_OVERLAP : 0);
}

static Encoding *split_member(const Request *request, const Blocks *blocks, const uint32_t *numbers,
                              Encoding *data, unsigned methods)
{
    bool has_reversed = false;
    Encoding *index = encode_index(request, blocks, numbers, data, &has_reversed);
    if (!index)
        return NULL;
    Split *split = cp_new_encoding(sizeof *split, request, read_split,
                                   methods | (has_reversed ? CP_REVERSE : 0));
    split->size = blocks->size;
    split->has_reversed = has_reversed;
    split->gives_offset = request->row_align;
    if (split->gives_offset) {
        split->encoding.count = index->count;
        split->encoding.bits = index->bits;
    }
    split->encoding.parts[0] = index;
    split->encoding.parts[1] = data;
    data->owners++;
    if (cp_measure(&split->encoding, request))
        return &split->encoding;
    Request stricter = *request;
    stricter.reserve = cp_needed_reserve(&split->encoding, request);
    cp_release_encoding(&split->encoding);
    return stricter.reserve > request->reserve
               ? split_member(&stricter, blocks, numbers, data, methods)
               : NULL;
}

static void keep_results(Contest *contest, const Blocks *blocks, Encoding **results)
{
    for (size_t i = 0; i < contest->count; i++) {
        Member *member = &contest->members[i];
        cp_release_encoding(member->encoding);
        member->encoding = results[i];
        member->private_part = 0;
    }
    EACH(block, blocks->distinct)
        if (block->member != SIZE_MAX)
            contest->members[block->member].private_part += 1 / (double)blocks->distinct.count;
}

/* Gives every member an index into `data`. True if that is the best so far. */
static bool try_data(Contest *contest, const Blocks *blocks, Encoding *data)
{
    data->is_shared = contest->count > 1;
    Encoding **results = NEW(Encoding *, contest->count);
    const uint32_t *numbers = blocks->numbers;
    unsigned methods = methods_of(&contest->members->request, blocks, data->count);
    double score = data->is_shared ? data->data_bytes : 0;
    size_t done = 0;
    for (; done < contest->count; done++) {
        Request request = contest->members[done].request;
        request.limit = contest->limit - score;
        results[done] = split_member(&request, blocks, numbers, data, methods);
        if (!results[done])
            break;
        score += results[done]->score;
        numbers += divide_up(request.sequence.count, blocks->size);
    }
    bool is_best = done == contest->count;
    if (is_best) {
        keep_results(contest, blocks, results);
        contest->limit = score;
    }
    while (!is_best && done > 0)
        cp_release_encoding(results[--done]);
    free((void *)results);
    return is_best;
}

/* The tightest data may leave the index too few instructions, so plainer data is tried too. */
static bool try_encodings(Contest *contest, const Blocks *blocks, const Sequence *values,
                          unsigned loads)
{
    bool is_best = false;
    for (int instructions = contest->members->request.instructions; instructions >= 0;) {
        Encoding *data = encode_data(contest, blocks, values, loads, instructions);
        bool is_new = data && data->cost.loads == loads;
        is_best |= is_new && try_data(contest, blocks, data);
        instructions = is_new ? (int)data->cost.instructions - NOTABLY_FEWER : -1;
        cp_release_encoding(data);
    }
    return is_best;
}

/* Returns the length of the data. */
static size_t try_arrangement(Contest *contest, Blocks *blocks, Arrangement arrangement)
{
    const Request *first = &contest->members->request;
    /* A spare load goes to the index or to the data; a palette is as small as it gets. */
    unsigned spare = blocks->size > 1 && !first->row_align ? first->loads - 1 : 0;
    size_t length = 0;
    uint64_t *values = cp_arrange_blocks(blocks, &arrangement, &first->options->search, &length);
    for (unsigned loads = 0; values && loads <= spare; loads++) {
        if (try_encodings(contest, blocks, &(Sequence){.values = values, .count = length}, loads)) {
            contest->best_size = blocks->size;
            contest->best_arrangement = arrangement;
        }
    }
    free(values);
    return length;
}

static bool may_reverse(const Request *request)
{
    return allows(request, CP_REVERSE) && !request->row_align;
}

/* Returns the work done, in values. */
static size_t try_size(Contest *contest, size_t size)
{
    const Request *first = &contest->members->request;
    Blocks blocks = cp_cut_blocks(contest->members, contest->count, size);
    size_t least = GREATER(first->row_align, 1), distinct = blocks.distinct.count;
    try_arrangement(contest, &blocks, (Arrangement){.align = divide_up(size, least) * least});
    if (size > least && allows(first, CP_OVERLAP | CP_SUBARRAY)) {
        size_t length = try_arrangement(contest, &blocks, (Arrangement){.align = least});
        size_t entries = distinct <= 16 ? 16 : distinct <= 256 ? 256 : 65536;
        /* Alignment loses some overlap, so the first one that might do is not always enough. */
        for (size_t align = least * 2; align < size && length > entries * least; align *= 2) {
            if (length > entries * align + size)
                continue;
            length = try_arrangement(contest, &blocks, (Arrangement){.align = align});
            if (length <= entries * align + size)
                break;
        }
    }
    if (size > 1 && distinct * size <= SMALL_WORK && may_reverse(first))
        try_arrangement(contest, &blocks, (Arrangement){.align = 1, .may_reverse = true});
    cp_free_blocks(&blocks);
    return distinct * size;
}

static void refine(Contest *contest)
{
    const Request *first = &contest->members->request;
    Blocks blocks = cp_cut_blocks(contest->members, contest->count, contest->best_size);
    Arrangement arrangement = contest->best_arrangement;
    if (may_reverse(first)) {
        arrangement.may_reverse = true;
        arrangement.align = arrangement.align < blocks.size ? arrangement.align : 1;
        try_arrangement(contest, &blocks, arrangement);
    }
    arrangement = contest->best_arrangement;
    arrangement.effort = first->effort;
    if (arrangement.effort && arrangement.align < blocks.size)
        try_arrangement(contest, &blocks, arrangement);
    cp_free_blocks(&blocks);
}

double cp_split_together(Member *members, size_t count, double limit)
{
    Contest contest = {.members = members, .count = count, .limit = limit};
    size_t sizes[SIZES_TRIED] = {members->request.sequence.row_length}, size_count = 1, work = 0;
    if (!members->request.row_align)
        size_count = cp_suggest_block_sizes(members, count, limit, sizes, SIZES_TRIED);
    for (size_t i = 0; i < size_count && work < WORK_LIMIT; i++)
        work += try_size(&contest, sizes[i]);
    if (contest.best_size)
        refine(&contest);
    return contest.limit;
}

void cp_offer_block_size(Search *search, size_t size)
{
    Member member = {.request = search->request};
    try_size(&(Contest){.members = &member, .count = 1, .limit = search->request.limit}, size);
    if (member.encoding)
        cp_offer(search, member.encoding);
}

void cp_try_split(Search *search)
{
    Member member = {.request = search->request};
    cp_split_together(&member, 1, search->request.limit);
    if (member.encoding)
        cp_offer(search, member.encoding);
}
