#include "tool/scan/walk/variadic.h"

#include "tool/scan/numbers.h"
#include "tool/scan/walk/expressions.h"

#include <string.h>

bool define_rest(Scanner *scanner, Location first)
{
    uint32_t word = pointer_bytes(scanner);
    if (!starts_list(scanner, scanner->tree)) { /* it may find them from a parameter's address */
        use_as_number(scanner, CONSTRAINT_LOAD, first, ANY_BYTES);
        return false;
    }
    NodeId start = add_temporary(scanner);
    first.step.enters = (MemberArray){ANY_BYTES, word, .holds_pointers = true};
    add_constraint(scanner, (Constraint){CONSTRAINT_MOVE, first.base, start, .step = first.step},
                   NULL);
    scanner->rest = add_node(scanner, (Node){.flags = NODE_LOCAL | NODE_OBJECT, .period = word});
    store_pointer(scanner, (Location){.base = scanner->rest},
                  load_pointer(scanner, (Location){start, .step = {{0, word}, .unit = word}}, NULL),
                  NULL);
    add_flags(scanner, scanner->owner, NODE_HELPER);
    return true;
}

/* On some targets a va_list is an array, and has decayed. */
static Location list_in(Scanner *scanner, Syntax *list)
{
    Place place = is_lvalue(list) ? place_of(scanner, list) : place_pointed_to(scanner, list);
    add_pin(scanner, place.pointer, NOT_UNDERSTOOD, list);
    return place.location;
}

bool walk_list_call(Scanner *scanner, Syntax *call, const char *name)
{
    Syntax *list = call->first->next;
    bool starts = is_listed(LIST_STARTERS, name, strlen(name));
    if (!starts && !is_listed("__builtin_va_copy __builtin_va_end", name, strlen(name)))
        return false;
    Location to = list_in(scanner, list);
    if (starts)
        store_pointer(scanner, to, scanner->rest, call);
    else if (list->next)
        store_pointer(scanner, to, load_pointer(scanner, list_in(scanner, list->next), call), call);
    for (Syntax *last = list->next; starts && last; last = last->next)
        walk(scanner, last);
    return true;
}

bool walk_fetch(Scanner *scanner, Syntax *fetch, NodeId *value)
{
    if (!is_fetch(scanner, fetch))
        return false;
    for (Syntax *type_part = fetch->first; type_part != fetch->last; type_part = type_part->next)
        walk(scanner, type_part);
    /* A list that was made by hand may point to any memory, and has moved on by any words. */
    Location rest = {load_pointer(scanner, list_in(scanner, fetch->last), fetch),
                     {{0, pointer_bytes(scanner)}, .unit = LEAVES_ARRAYS},
                     .why = "it is passed as one of a variable number of arguments"};
    if (may_be_pointer(syntax_type(fetch)) || may_fetch_address(scanner, fetch))
        *value = load(scanner, rest, syntax_type(fetch), fetch);
    return true;
}
