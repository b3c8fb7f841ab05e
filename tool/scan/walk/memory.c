#include "tool/scan/walk/memory.h"

#include "tool/scan/measures.h"
#include "tool/scan/numbers.h"
#include "tool/scan/walk/symbols.h"

Location location_of_variable(Scanner *scanner, CXCursor variable)
{
    return (Location){variable_node(scanner, variable), .is_variable = is_local_pointer(variable)};
}

Step step_by(CXType pointee, Interval elements)
{
    uint64_t size = pointee.kind == CXType_Void ? 1 : type_bytes(pointee);
    Interval bytes = size ? interval_scale(elements, (int64_t)size) : UNBOUNDED;
    uint32_t unit = bounded_type_bytes(innermost_type(pointee));
    return (Step){bytes.low == bytes.high ? shift_add((Shift){0}, bytes.low, 0)
                                          : shift_add((Shift){0}, 0, size ? size : unit),
                  .unit = unit};
}

static void add_step(Location *location, Step step)
{
    location->step.shift = shift_add(location->step.shift, step.shift.start, step.shift.stride);
    location->step.unit = location->step.unit ? location->step.unit : step.unit;
}

void step_to_element(Location *location, CXType element, Interval index)
{
    add_step(location, step_by(element, index));
}

static bool is_last_member(CXType record, CXCursor field, long long bits)
{
    uint64_t end = (uint64_t)bits / 8 + type_bytes(declared_type(field));
    CXType parent = declared_type(clang.getCursorSemanticParent(field));
    if (type_is_union(record) || type_is_union(parent))
        return type_is_union(record) ||
               (uint64_t)bits / 8 + type_bytes(parent) + (uint64_t)clang.Type_getAlignOf(record) >
                   type_bytes(record);
    if (end + (uint64_t)clang.Type_getAlignOf(record) <= type_bytes(record))
        return false;
    Cursors fields = {0};
    list_fields(parent, &fields);
    bool is_last = clang.equalCursors(LAST(fields), field);
    RELEASE(fields);
    return is_last;
}

static void enter_array(Scanner *scanner, Location *location, CXType record, CXCursor field)
{
    CXType array = declared_type(field);
    bool is_stand_in =
        (!location->is_followed && clang.getArraySize(array) <= 1) || !type_bytes(array);
    Constraint move = {CONSTRAINT_MOVE, location->base, .step = location->step};
    move.step.enters =
        (MemberArray){is_stand_in ? ANY_BYTES : bounded_type_bytes(array),
                      bounded_type_bytes(innermost_type(array)),
                      type_holds_pointers(array),
                      !location->is_followed,
                      location->may_leave,
                      !is_stand_in && !location->is_first && location->step.shift.start &&
                          !leads_to_neighbours(scanner, field)};
    location->is_followed = true;
    if (location->base < FIRST_NODE)
        return;
    move.field = arrays_node(scanner, record);
    uint32_t *known = known_fact(scanner, &move);
    if (!*known) {
        *known = move.to = add_temporary(scanner);
        add_constraint(scanner, move, NULL);
    }
    location->base = *known;
    location->step = (Step){0};
}

bool step_to_member(Scanner *scanner, Location *location, CXType record, CXCursor field,
                    long long bits)
{
    CXType type = declared_type(field);
    add_step(location, (Step){shift_add((Shift){0}, GREATER(bits, 0) / 8, bits < 0),
                              .unit = bounded_type_bytes(record)});
    location->field =
        innermost_type(type).kind == CXType_Pointer ? field_node(scanner, field) : NO_POINTER;
    location->bit_field_bytes =
        clang.Cursor_isBitField(field)
            ? (uint32_t)(GREATER(bits, 0) % 8 + clang.getFieldDeclBitWidth(field) + 7) / 8
            : 0;
    location->record = record;
    location->is_first = !bits && (location->is_first || !type_is_union(record));
    location->step.room -= LESSER(location->step.room, (uint32_t)(bits / 8));
    if (type_is_array(type) || type.kind == CXType_Record)
        location->is_followed |= bits >= 0 && !is_last_member(record, field, bits);
    if (location->is_followed && ends_with_long_array(type))
        location->step.room = bounded_type_bytes(type);
    bool is_last_array = type_is_array(type) && !location->is_followed;
    if (type_is_array(type))
        enter_array(scanner, location, record, field);
    return is_last_array;
}

bool may_be_pointer(CXType type)
{
    return type_is_address(type) || type_holds_pointers(type);
}

static Constraint access_to(Scanner *scanner, ConstraintKind kind, Location location,
                            uint32_t bytes)
{
    Constraint access = {kind, .step = location.step, .bytes = bytes, .field = location.field,
                         .why = location.why ? intern(scanner, location.why) : 0};
    *(kind == CONSTRAINT_LOAD ? &access.from : &access.to) = GREATER(location.base, ELSEWHERE);
    return access;
}

void use_as_number(Scanner *scanner, ConstraintKind kind, Location location, uint32_t bytes)
{
    assert(!location.is_variable);
    if (location.base < FIRST_NODE ||
        (scanner->summary->nodes.items[location.base].flags & NODE_PLAIN))
        return;
    location.field = NO_POINTER;
    Constraint access = access_to(scanner, kind, location,
                                  location.bit_field_bytes ? location.bit_field_bytes : bytes);
    if (!(*known_fact(scanner, &access))++)
        add_constraint(scanner, access, scanner->at);
}

/* A pointer in an atomic type, or with a strange attribute, is treated as a number. */
static bool is_pointer_in(const Scanner *scanner, Location location, CXType type)
{
    return type_is_address(type) &&
           !(scanner->summary->nodes.items[location.field].flags & NODE_REPLACED);
}

static bool is_struct_with_pointers(CXType type)
{
    return type.kind == CXType_Record && type_holds_pointers(type);
}

static void note_untyped_pointer(Scanner *scanner, Location location, CXType type)
{
    if (location.field && pointee_type(type).kind == CXType_Void &&
        scanner->tree->kind == CXCursor_FunctionDecl)
        add_flags(scanner, scanner->owner, NODE_HELPER);
}

NodeId pointer_to(Scanner *scanner, Location location, Constraint move, const Syntax *at)
{
    add_flags(scanner, location.field, NODE_EXPOSED);
    if (location.is_variable) {
        NodeId object = add_node(scanner, (Node){.flags = NODE_LOCAL | NODE_OBJECT});
        Constraint access = {CONSTRAINT_LOAD, object, location.base,
                             .bytes = pointer_bytes(scanner)};
        add_constraint(scanner, access, at);
        access = (Constraint){CONSTRAINT_STORE, location.base, object, .bytes = access.bytes};
        add_constraint(scanner, access, at);
        return object;
    }
    Shift shift = location.step.shift;
    if (location.base < FIRST_NODE || !(shift.start || shift.stride || move.takes_member))
        return GREATER(location.base, ELSEWHERE);
    move.kind = CONSTRAINT_MOVE;
    move.from = location.base;
    move.to = add_temporary(scanner);
    move.step = location.step;
    add_constraint(scanner, move, at);
    return move.to;
}

static bool is_one_object(const Scanner *scanner, NodeId node)
{
    return node < FIRST_NODE || (scanner->summary->nodes.items[node].flags & NODE_OBJECT);
}

void copy_memory(Scanner *scanner, Location to, Location from, uint32_t bytes, const Syntax *at)
{
    Constraint copy = {CONSTRAINT_COPY, pointer_to(scanner, from, (Constraint){0}, at),
                       pointer_to(scanner, to, (Constraint){0}, at), .bytes = bytes,
                       .why = to.why ? intern(scanner, to.why) : 0};
    /* By way of a buffer, so that the work is the sum of the two sides and not their product. */
    if (copy.from == copy.to ||
        !(is_one_object(scanner, copy.from) || is_one_object(scanner, copy.to))) {
        Constraint first = copy;
        first.to = copy.from = add_node(scanner, (Node){.flags = NODE_LOCAL | NODE_OBJECT});
        add_constraint(scanner, first, at);
    }
    add_constraint(scanner, copy, at);
}

NodeId load_pointer(Scanner *scanner, Location location, const Syntax *at)
{
    if (location.is_variable)
        return location.base;
    Constraint access = access_to(scanner, CONSTRAINT_LOAD, location, pointer_bytes(scanner));
    access.to = ANYWHERE; /* for now, so that it is not taken for the load of a number there */
    uint32_t *known = known_fact(scanner, &access);
    if (!*known) {
        *known = access.to = add_temporary(scanner);
        add_constraint(scanner, access, at);
    }
    return *known;
}

void store_pointer(Scanner *scanner, Location location, NodeId value, const Syntax *at)
{
    Constraint access = access_to(scanner, CONSTRAINT_STORE, location, pointer_bytes(scanner));
    access.from = value;
    if (location.is_variable)
        add_move(scanner, value, location.base, at);
    else
        add_constraint(scanner, access, at);
}

NodeId load(Scanner *scanner, Location location, CXType type, const Syntax *at)
{
    if (location.is_variable)
        return location.base;
    if (is_struct_with_pointers(type)) {
        NodeId copy = add_object(scanner, type);
        copy_memory(scanner, (Location){.base = copy}, location, bounded_type_bytes(type), at);
        return copy;
    }
    if (!is_pointer_in(scanner, location, type)) {
        use_as_number(scanner, CONSTRAINT_LOAD, location, bounded_type_bytes(type));
        return may_be_pointer(type) ? ANYWHERE : NO_POINTER;
    }
    note_untyped_pointer(scanner, location, type);
    return load_pointer(scanner, location, at);
}

void store(Scanner *scanner, Location location, CXType type, NodeId value, const Syntax *at)
{
    if (location.is_variable) {
        add_move(scanner, value, location.base, at);
    } else if (is_struct_with_pointers(type)) {
        copy_memory(scanner, location, (Location){.base = value}, bounded_type_bytes(type), at);
    } else if (value >= FIRST_NODE && is_word(scanner, type) && !location.bit_field_bytes &&
               (!location.record.kind || may_hold_addresses(scanner, location.record))) {
        if (type_is_volatile(type)) { /* hardware may read it */
            use_as_number(scanner, CONSTRAINT_STORE, location, pointer_bytes(scanner));
            location = (Location){.base = ANYWHERE};
        }
        location.why = BECOMES_NUMBER;
        store_pointer(scanner, location, value, at);
    } else if (!is_pointer_in(scanner, location, type)) {
        add_escape(scanner, value, "its address is stored where it cannot be followed", at);
        use_as_number(scanner, CONSTRAINT_STORE, location, bounded_type_bytes(type));
    } else if (value >= ELSEWHERE || (value == NULL_POINTER && location.why &&
                                      !scanner->summary->target.has_operating_system)) {
        /* Null matters only as an argument, where address 0 is memory. */
        note_untyped_pointer(scanner, location, type);
        store_pointer(scanner, location, value, at);
    }
}
