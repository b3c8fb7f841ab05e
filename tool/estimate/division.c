#include "tool/estimate/division.h"

#include <elf.h>
#include <string.h>

enum {
    SMALLEST_ARRAY = 16, /* if its type is not known */
    SHORTEST_STRING = 2,
    WIDEST_PADDING = 7
};

typedef struct {
    const Symbol *symbol;
    bool is_cxx;
} Mark;

typedef struct {
    Division *division;
    const VariableTypes *types;
    const Section *section;
} Divider;

static void add_target(Division *division, uint64_t address, TargetKind kind)
{
    *name_map_at(&division->targets, &address, sizeof address) = kind;
}

TargetKind target_at(const Division *division, uint64_t address)
{
    uint64_t even = address & ~(uint64_t)1; /* as Thumb code is called */
    TargetKind kind = (TargetKind)name_map_get(&division->targets, &address, sizeof address);
    if (!kind && name_map_get(&division->targets, &even, sizeof even) == TARGET_FUNCTION)
        return TARGET_FUNCTION;
    return kind;
}

static bool is_cxx_file(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot && is_listed("cc cp cpp cxx c++ C ino", dot + 1, strlen(dot + 1));
}

static int by_address(const void *left, const void *right)
{
    const Symbol *a = ((const Mark *)left)->symbol, *b = ((const Mark *)right)->symbol;
    if (a->offset != b->offset)
        return ORDER(a->offset, b->offset);
    return a->size != b->size ? ORDER(b->size, a->size) : strcmp(a->name, b->name);
}

/* The size of the text that starts here, with its zero; or 0. */
static size_t string_size(const uint8_t *bytes, size_t room)
{
    size_t size = 0, plain = 0;
    for (; size < room && bytes[size]; size++) {
        if (bytes[size] < ' ' && !strchr("\a\b\t\n\f\r\033", bytes[size]))
            return 0;
        plain += bytes[size] < 127;
    }
    return size < room && size >= SHORTEST_STRING && 2 * plain > size ? size + 1 : 0;
}

/* Among code, what has no name is mostly padding, or the code of a file with no symbols. */
static void add_nameless(const Divider *divider, size_t begin, size_t end)
{
    const Section *section = divider->section;
    Division *division = divider->division;
    division->shares[section->is_code ? SHARE_CODE : SHARE_OTHER] += end - begin;
    if (end - begin >= SMALLEST_ARRAY && section->type == SHT_PROGBITS &&
        !starts_with(section->name, ".eh_frame") && !starts_with(section->name, ".got"))
        PUSH(division->constants, (Constant){NULL, section->address + begin, end - begin,
                                             .bytes = section->bytes + begin});
}

static void divide_gap(const Divider *divider, size_t begin, size_t end)
{
    const Section *section = divider->section;
    Division *division = divider->division;
    for (size_t at = begin; at < end && section->type == SHT_PROGBITS;) {
        size_t size = string_size(section->bytes + at, end - at), padding = 0;
        if (!size) {
            at += strnlen((const char *)section->bytes + at, end - at) + 1;
            continue;
        }
        while (padding < WIDEST_PADDING && at + size + padding < end &&
               !section->bytes[at + size + padding])
            padding++;
        add_nameless(divider, begin, at);
        PUSH(division->strings, (CpPiece){section->bytes + at, size, 1, 0});
        /* The linker lets one text end another. */
        for (size_t i = 0; i < size; i++)
            add_target(division, section->address + at + i, TARGET_DATA);
        division->shares[SHARE_STRINGS] += size + padding;
        begin = at += size + padding;
    }
    add_nameless(divider, begin, end);
}

static void add_variable(const Divider *divider, const Mark *mark, size_t begin, size_t size)
{
    const VariableType *type = variable_type_at(divider->types, mark->symbol->offset);
    bool is_array = type ? type->is_array : size >= SMALLEST_ARRAY;
    divider->division->shares[is_array ? SHARE_ARRAYS : SHARE_OTHER] += size;
    if (is_array || size >= SMALLEST_ARRAY)
        PUSH(divider->division->constants,
             (Constant){mark->symbol->name, mark->symbol->offset, size,
                        divider->section->bytes + begin, type,
                        .is_cxx = mark->is_cxx || (type && type->is_cxx)});
}

static void divide_section(const Divider *divider, uint32_t number)
{
    const Section *section = divider->section;
    VECTOR(Mark) marks = {0};
    bool in_cxx_file = false;
    EACH(symbol, divider->division->image->symbols) {
        in_cxx_file =
            symbol->is_file ? is_cxx_file(symbol->name) : in_cxx_file && !symbol->is_global;
        if (symbol->section == number && symbol->size && (symbol->is_function || symbol->is_data) &&
            symbol->offset - section->address < section->size)
            PUSH(marks, (Mark){symbol, in_cxx_file || starts_with(symbol->name, "_Z")});
    }
    SORT(marks, by_address);
    size_t done = 0;
    EACH(mark, marks) {
        size_t begin = mark->symbol->offset - section->address;
        size_t size = LESSER(mark->symbol->size, section->size - begin);
        if (begin < done)
            continue;
        divide_gap(divider, done, begin);
        if (mark->symbol->is_function)
            divider->division->shares[SHARE_CODE] += size;
        else
            add_variable(divider, mark, begin, size);
        done = begin + size;
    }
    divide_gap(divider, done, section->size);
    RELEASE(marks);
}

void divide_image(Division *division, const Object *image, const VariableTypes *types)
{
    *division = (Division){.image = image};
    EACH(symbol, image->symbols)
        if (symbol->section && (symbol->is_function || symbol->is_data))
            add_target(division, symbol->offset,
                       symbol->is_function ? TARGET_FUNCTION : TARGET_DATA);
    for (uint32_t i = 0; i < image->sections.count; i++)
        if (section_flash(&image->sections.items[i]))
            divide_section(&(Divider){division, types, &image->sections.items[i]}, i);
}

void division_free(Division *division)
{
    RELEASE(division->constants);
    RELEASE(division->strings);
    name_map_free(&division->targets);
}
