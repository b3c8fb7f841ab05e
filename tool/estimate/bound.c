#include "tool/estimate/bound.h"

#include "core/support/bits.h"

#include <elf.h>
#include <string.h>

enum {
    LOWEST_ADDRESS = 256, /* a smaller word is taken for a number */
    LONGEST_PERIOD = 64,
    SAMPLE_BYTES = 1 << 18 /* to choose how a table is read; a small one hides its repeats */
};

typedef struct {
    Division *division;
    CpOptions options;
    uint64_t relocation_bytes; /* for each address, in an image that a loader moves */
    Arena arena;
} Bounder;

static uint64_t find_relocation_bytes(const Object *image)
{
    EACH(section, image->sections)
        if (section->is_loaded && (section->type == SHT_REL || section->type == SHT_RELA))
            return (section->type == SHT_REL ? 2U : 3U) * image->pointer_bytes;
    return 0;
}

/* An address of data may become a small offset, which is taken as free. Each function needs its
 * address once. Gives the bytes that this saves beyond those of the zeros that it leaves. */
static int64_t clear_addresses(const Bounder *bounder, const Constant *constant, uint8_t *bytes)
{
    const Object *image = bounder->division->image;
    unsigned size = image->pointer_bytes;
    NameMap functions = {0};
    size_t numbers = 0, addresses = 0;
    for (int clears = 0; clears <= 1 && 8 * addresses >= numbers; clears++) {
        for (uint64_t at = -constant->address % size; at + size <= constant->size; at += size) {
            uint64_t word = read_unit(bytes + at, size, image->is_big_endian);
            TargetKind kind =
                word >= LOWEST_ADDRESS ? target_at(bounder->division, word) : TARGET_NONE;
            numbers += !clears && word;
            addresses += !clears && kind;
            if (clears && kind)
                memset(bytes + at, 0, size);
            if (clears && kind == TARGET_FUNCTION)
                name_map_at(&functions, &word, sizeof word);
        }
    }
    size_t cleared = 8 * addresses >= numbers ? addresses : 0, kept = functions.count;
    name_map_free(&functions);
    return (int64_t)((cleared - kept) * bounder->relocation_bytes) - (int64_t)(kept * size);
}

static uint64_t read_field(const uint8_t *element, ScalarField field, bool is_big_endian)
{
    if (field.bit_offset % 8 == 0 && field.bits % 8 == 0)
        return read_unit(element + field.bit_offset / 8, field.bits / 8, is_big_endian);
    uint64_t value = 0;
    for (unsigned i = 0; i < field.bits; i++) {
        uint64_t bit = field.bit_offset + (is_big_endian ? i : field.bits - 1 - i);
        value = value << 1 | (element[bit / 8] >> (is_big_endian ? 7 - bit % 8 : bit % 8) & 1);
    }
    return value;
}

static CpTable offer_as(Bounder *bounder, const uint8_t *bytes, size_t size,
                        const ElementType *type)
{
    size_t count = size / type->element_bytes;
    CpColumn *columns = ARENA_NEW(&bounder->arena, CpColumn, type->fields.count);
    for (size_t i = 0; i < type->fields.count; i++) {
        ScalarField field = type->fields.items[i];
        uint64_t *values = ARENA_NEW(&bounder->arena, uint64_t, count);
        for (size_t k = 0; k < count; k++)
            values[k] = read_field(bytes + k * type->element_bytes, field,
                                   bounder->division->image->is_big_endian);
        size_t row_length =
            type->row_length && count % type->row_length == 0 ? type->row_length : 0;
        columns[i] = (CpColumn){values, count, row_length, field.bits, field.kind, .reads = 1};
    }
    return (CpTable){count * type->element_bytes, .columns = columns,
                     .column_count = type->fields.count, .has_fields = type->fields.count > 1};
}

static size_t bytes_left(const CpTable *table, const CpLayout *layout)
{
    return layout->form == CP_LEFT_ALONE ? table->bytes : LESSER(layout->data_bytes, table->bytes);
}

/* The distance at which most bytes that are not zero repeat. */
static size_t guess_period(const uint8_t *bytes, size_t size)
{
    size_t best = 1, best_count = 0;
    for (size_t period = 2; period <= LONGEST_PERIOD && 4 * period <= size; period++) {
        size_t count = 0;
        for (size_t i = period; size % period == 0 && i < LESSER(size, (size_t)SAMPLE_BYTES); i++)
            count += bytes[i] == bytes[i - period];
        if (count > best_count + best_count / 32) {
            best = period;
            best_count = count;
        }
    }
    return best;
}

static ElementType units_of(size_t period, unsigned unit, CpKind kind, Arena *arena)
{
    ElementType type = {
        period, 0, {ARENA_NEW(arena, ScalarField, period / unit), period / unit, 0}};
    for (size_t i = 0; i < type.fields.count; i++)
        type.fields.items[i] = (ScalarField){8 * i * unit, 8 * unit, kind};
    return type;
}

static bool fits(const ElementType *type, const Constant *constant)
{
    bool do_fields_fit = type->fields.count > 0;
    EACH(field, type->fields)
        do_fields_fit &= field->bit_offset < 8 * type->element_bytes &&
                         field->bit_offset + field->bits <= 8 * type->element_bytes;
    return do_fields_fit && constant->size >= type->element_bytes;
}

typedef VECTOR(ElementType) ElementTypes;

/* A table may be read through another type than its own, so that is only one of several. */
static ElementTypes list_readings(const Constant *constant, const uint8_t *bytes, Arena *arena)
{
    ElementTypes types = {0};
    const ElementType *declared = constant->type ? &constant->type->element : NULL;
    if (declared && fits(declared, constant))
        PUSH(types, *declared);
    size_t period = guess_period(bytes, constant->size);
    for (unsigned unit = 1; unit <= sizeof(uint32_t) && unit <= constant->size; unit *= 2) {
        if (constant->address % unit || constant->size % unit)
            continue;
        PUSH(types, units_of(unit, unit, CP_SIGNED, arena));
        if (unit == sizeof(float) && !declared)
            PUSH(types, units_of(unit, unit, CP_FLOAT, arena));
        if (period > unit && period % unit == 0 && period / unit <= LONGEST_PERIOD / 4)
            PUSH(types, units_of(period, unit, CP_SIGNED, arena));
    }
    return types;
}

static CpTable offer_best(Bounder *bounder, const Constant *constant, const uint8_t *bytes)
{
    ElementTypes types = list_readings(constant, bytes, &bounder->arena);
    const ElementType *best = types.items;
    double best_share = 1;
    EACH(type, types) {
        size_t row = type->element_bytes * GREATER(type->row_length, 1);
        size_t size = LESSER(constant->size, divide_up(SAMPLE_BYTES, row) * row);
        size_t middle = (constant->size - size) / 2 / row * row;
        CpTable sample = offer_as(bounder, bytes + middle, size, type);
        CpPlan plan;
        if (cp_plan(&sample, 1, &bounder->options, &plan) != CP_OK)
            continue;
        double share = (double)bytes_left(&sample, plan.layouts) / (double)sample.bytes;
        best = share < best_share ? type : best;
        best_share = LESSER(share, best_share);
        cp_plan_free(&plan);
    }
    CpTable table = offer_as(bounder, bytes, constant->size, best);
    RELEASE(types);
    return table;
}

static void bound_constants(Bounder *bounder)
{
    size_t count = bounder->division->constants.count;
    Constant *constants = bounder->division->constants.items;
    CpTable *tables = ARENA_NEW(&bounder->arena, CpTable, count);
    int64_t *savings = ARENA_NEW(&bounder->arena, int64_t, count);
    for (size_t i = 0; i < count; i++) {
        uint8_t *bytes =
            (uint8_t *)cp_arena_copy(&bounder->arena, constants[i].bytes, constants[i].size);
        savings[i] = clear_addresses(bounder, &constants[i], bytes) + (int64_t)constants[i].size;
        tables[i] = offer_best(bounder, &constants[i], bytes);
        tables[i].group = constants[i].is_cxx;
    }
    CpPlan plan;
    bool is_planned = count && cp_plan(tables, count, &bounder->options, &plan) == CP_OK;
    for (size_t i = 0; i < count; i++) {
        savings[i] -= is_planned ? (int64_t)bytes_left(&tables[i], &plan.layouts[i]) : 0;
        constants[i].saving = (uint64_t)GREATER(savings[i], 0);
    }
    if (is_planned)
        cp_plan_free(&plan);
}

static uint64_t bound_strings(Bounder *bounder)
{
    const Division *division = bounder->division;
    CpPlace *places = ARENA_NEW(&bounder->arena, CpPlace, division->strings.count);
    uint8_t *joined = NULL;
    size_t size = 0;
    if (division->strings.count &&
        cp_superstring(division->strings.items, division->strings.count,
                       &(CpSearch){.methods = CP_SUBARRAY}, places, &joined, &size) == CP_OK)
        free(joined);
    return division->shares[SHARE_STRINGS] - size;
}

uint64_t bound_savings(Division *division, unsigned max_loads, unsigned threads)
{
    CpTarget target = {CP_CPU_OTHER, 32,   GREATER(8 * division->image->pointer_bytes, 32),
                       true,         true, .code_percent = 0};
    Bounder bounder = {division,
                       {{.methods = CP_ALL_METHODS}, max_loads, target, threads},
                       .relocation_bytes = find_relocation_bytes(division->image)};
    bound_constants(&bounder);
    uint64_t of_strings = bound_strings(&bounder);
    cp_arena_free(&bounder.arena);
    return of_strings;
}
