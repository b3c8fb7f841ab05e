#include "tool/estimate/types.h"

#include <dlfcn.h>
#include <dwarf.h>
#include <elfutils/libdw.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

/* libdw is loaded on first use, since every library slows each start of `launch`. */
#define LIBDW_FUNCTIONS(X)                                                                         \
    X(aggregate_size)                                                                              \
    X(attr_integrate)                                                                              \
    X(begin)                                                                                       \
    X(bitoffset)                                                                                   \
    X(bitsize)                                                                                     \
    X(bytesize)                                                                                    \
    X(child)                                                                                       \
    X(diecu)                                                                                       \
    X(end)                                                                                         \
    X(formaddr)                                                                                    \
    X(formref_die)                                                                                 \
    X(formudata)                                                                                   \
    X(get_units)                                                                                   \
    X(getlocation)                                                                                 \
    X(getlocation_attr)                                                                            \
    X(peel_type)                                                                                   \
    X(siblingof)                                                                                   \
    X(srclang)                                                                                     \
    X(tag)

static struct {
#define DECLARE(name) __typeof__(dwarf_##name) *name;
    LIBDW_FUNCTIONS(DECLARE)
} dwarf;

/* Damaged information may hold cycles. */
enum { MAX_DEPTH = 32 };

typedef struct {
    VariableTypes *found;
    bool is_big_endian;
} TypeReader;

static bool load_libdw(void)
{
    static const struct {
        const char *name;
        void *pointer;
    } functions[] = {
#define LIST(name) {"dwarf_" #name, (void *)&dwarf.name},
        LIBDW_FUNCTIONS(LIST)};
    void *library = dlopen("libdw.so.1", RTLD_LAZY);
    for (size_t i = 0; i < COUNT_OF(functions); i++) {
        void *address = library ? dlsym(library, functions[i].name) : NULL;
        if (!address)
            return false;
        memcpy(functions[i].pointer, (void *)&address, sizeof address);
    }
    return true;
}

static bool get_number(Dwarf_Die *die, unsigned name, Dwarf_Word *number)
{
    Dwarf_Attribute attribute;
    return dwarf.formudata(dwarf.attr_integrate(die, name, &attribute), number) == 0;
}

/* Without typedefs and qualifiers. */
static bool get_type(Dwarf_Die *die, Dwarf_Die *type)
{
    Dwarf_Attribute attribute;
    return dwarf.formref_die(dwarf.attr_integrate(die, DW_AT_type, &attribute), type) &&
           dwarf.peel_type(type, type) == 0;
}

static uint64_t size_of(Dwarf_Die *type)
{
    Dwarf_Word size;
    return dwarf.aggregate_size(type, &size) == 0 ? size : 0;
}

static CpKind kind_of(Dwarf_Die *type)
{
    Dwarf_Word encoding = 0;
    get_number(type, DW_AT_encoding, &encoding);
    if (encoding == DW_ATE_float && size_of(type) >= sizeof(float))
        return CP_FLOAT;
    return encoding == DW_ATE_signed || encoding == DW_ATE_signed_char ? CP_SIGNED : CP_UNSIGNED;
}

/* Before DWARF 5, a bit-field is placed from the top of its unit. */
static uint64_t member_bit_offset(const TypeReader *reader, Dwarf_Die *member)
{
    Dwarf_Word bits = 0, bytes = 0;
    if (get_number(member, DW_AT_data_bit_offset, &bits))
        return bits;
    get_number(member, DW_AT_data_member_location, &bytes);
    int from_top = dwarf.bitoffset(member);
    if (from_top > 0 || (from_top == 0 && !reader->is_big_endian))
        bits = (uint64_t)(reader->is_big_endian
                              ? from_top
                              : 8 * dwarf.bytesize(member) - from_top - dwarf.bitsize(member));
    return 8 * bytes + bits;
}

/* False if the type is no row of at most MAX_FIELDS scalars. */
static bool add_fields(const TypeReader *reader, Dwarf_Die *type, uint64_t at, unsigned depth,
                       ElementType *element)
{
    int tag = dwarf.tag(type);
    uint64_t size = size_of(type);
    Dwarf_Die part, part_type;
    bool is_plain = depth < MAX_DEPTH && element->fields.count < MAX_FIELDS;
    if (tag == DW_TAG_array_type) {
        uint64_t step = get_type(type, &part_type) ? size_of(&part_type) : 0;
        for (uint64_t offset = 0; is_plain && offset < size; offset += step)
            is_plain = step && add_fields(reader, &part_type, at + 8 * offset, depth + 1, element);
    } else if (tag == DW_TAG_structure_type || tag == DW_TAG_class_type) {
        for (int end = dwarf.child(type, &part); is_plain && !end;
             end = dwarf.siblingof(&part, &part)) {
            if (dwarf.tag(&part) != DW_TAG_member || !get_type(&part, &part_type))
                continue;
            uint64_t start = at + member_bit_offset(reader, &part);
            int bits = dwarf.bitsize(&part);
            if (bits > 0)
                PUSH(element->fields, (ScalarField){start, (unsigned)bits, CP_UNSIGNED});
            else
                is_plain = add_fields(reader, &part_type, start, depth + 1, element);
        }
    } else {
        is_plain &= size && size <= sizeof(uint64_t);
        PUSH(element->fields, (ScalarField){at, 8 * (unsigned)size, kind_of(type)});
    }
    return is_plain && (!element->fields.count || LAST(element->fields).bits <= 64);
}

/* Goes from an array to its elements. Gives the innermost length, if there are several. */
static size_t enter_array(Dwarf_Die *type)
{
    size_t length = 0, rank = 0;
    for (unsigned depth = 0; depth < MAX_DEPTH && dwarf.tag(type) == DW_TAG_array_type; depth++) {
        Dwarf_Die range;
        for (int end = dwarf.child(type, &range); !end; end = dwarf.siblingof(&range, &range)) {
            Dwarf_Word number = 0;
            length = get_number(&range, DW_AT_upper_bound, &number) ? number + 1
                     : get_number(&range, DW_AT_count, &number)     ? number
                                                                    : 0;
            rank++;
        }
        if (!get_type(type, type))
            break;
    }
    return rank > 1 ? length : 0;
}

static bool get_address(Dwarf_Die *variable, Dwarf_Addr *address)
{
    Dwarf_Attribute location, indexed;
    Dwarf_Op *steps;
    size_t count;
    if (!dwarf.attr_integrate(variable, DW_AT_location, &location) ||
        dwarf.getlocation(&location, &steps, &count) != 0 || count != 1)
        return false;
    *address = steps->number;
    return steps->atom == DW_OP_addr ||
           (steps->atom == DW_OP_addrx && dwarf.getlocation_attr(&location, steps, &indexed) == 0 &&
            dwarf.formaddr(&indexed, address) == 0);
}

/* Under LTO it is the type that lies in the unit of the source. */
static bool is_from_cxx(Dwarf_Die *type)
{
    Dwarf_Die unit;
    int language = dwarf.diecu(type, &unit, NULL, NULL) ? dwarf.srclang(&unit) : 0;
    return language == DW_LANG_C_plus_plus || language == DW_LANG_C_plus_plus_03 ||
           language == DW_LANG_C_plus_plus_11 || language == DW_LANG_C_plus_plus_14;
}

static void add_variable(const TypeReader *reader, Dwarf_Die *variable)
{
    Dwarf_Addr address;
    Dwarf_Die type;
    if (!get_address(variable, &address) || !get_type(variable, &type))
        return;
    VariableType found = {dwarf.tag(&type) == DW_TAG_array_type, is_from_cxx(&type), {0}};
    found.element.row_length = enter_array(&type);
    found.element.element_bytes = size_of(&type);
    if (!add_fields(reader, &type, 0, 0, &found.element))
        RELEASE(found.element.fields);
    PUSH(reader->found->types, found);
    *name_map_at(&reader->found->by_address, &address, sizeof address) =
        (uint32_t)reader->found->types.count;
}

static void add_variables(const TypeReader *reader, Dwarf_Die *scope, unsigned depth)
{
    Dwarf_Die die;
    for (int end = dwarf.child(scope, &die); !end; end = dwarf.siblingof(&die, &die)) {
        int tag = dwarf.tag(&die);
        if (tag == DW_TAG_variable)
            add_variable(reader, &die);
        else if (depth < MAX_DEPTH && (tag == DW_TAG_subprogram || tag == DW_TAG_lexical_block ||
                                       tag == DW_TAG_namespace))
            add_variables(reader, &die, depth + 1);
    }
}

void variable_types_read(VariableTypes *types, const char *path, bool is_big_endian)
{
    *types = (VariableTypes){0};
    int descriptor = load_libdw() ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (descriptor < 0)
        return;
    Dwarf *information = dwarf.begin(descriptor, DWARF_C_READ);
    Dwarf_CU *unit = NULL;
    Dwarf_Half version;
    Dwarf_Die top;
    while (information &&
           dwarf.get_units(information, unit, &unit, &version, NULL, &top, NULL) == 0)
        if (top.addr)
            add_variables(&(TypeReader){types, is_big_endian}, &top, 0);
    dwarf.end(information);
    close(descriptor);
}

const VariableType *variable_type_at(const VariableTypes *types, uint64_t address)
{
    uint32_t number = name_map_get(&types->by_address, &address, sizeof address);
    return number ? &types->types.items[number - 1] : NULL;
}

void variable_types_free(VariableTypes *types)
{
    EACH(type, types->types)
        RELEASE(type->element.fields);
    RELEASE(types->types);
    name_map_free(&types->by_address);
}
