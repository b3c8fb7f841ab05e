#include "tool/emit/loops.h"

#include "rewrite/loops.h"
#include "tool/emit/routers.h"

#include <string.h>

/* One operand of one call, and one of the changes that it may reach. */
typedef struct {
    const Change *change;
    const FoundRead *read;
} Operand;

typedef VECTOR(Operand) Operands;

static int by_position(const void *left, const void *right)
{
    const Operand *a = left, *b = right;
    const Run *first = &a->read->fact->run, *second = &b->read->fact->run;
    return first->callee != second->callee ? ORDER(first->callee, second->callee)
                                           : ORDER(a->change, b->change);
}

static Operands list_operands(const ChangeSet *set, uint32_t unit, const Numbers *changes)
{
    Operands operands = {0};
    EACH(number, *changes) {
        const Change *change = &set->changes.items[*number];
        EACH(read, change->candidate->reads)
            if (change->layout->form == CP_ENCODED && read->unit == unit && is_loop(read->fact))
                PUSH(operands, (Operand){change, read});
    }
    SORT(operands, by_position);
    return operands;
}

/* Releases the text. */
static void add_ahead_of(EditList *list, const ChangeSet *set, const Operand *operand, Text *text)
{
    edits_begin_group(list, change_owner(set, operand->change), 0);
    edits_add(list, EDIT_BLOCK, one_token(operand->read->fact->top_level), text->items);
    RELEASE(*text);
}

void add_item_types(EditList *list, const ChangeSet *set, uint32_t unit, const Numbers *changes)
{
    Operands operands = list_operands(set, unit, changes);
    NameMap sizes = {0};
    EACH(operand, operands) {
        const Read *read = operand->read->fact;
        if (!read->needs_declared_type ||
            (*name_map_at(&sizes, &read->struct_bytes, sizeof read->struct_bytes))++)
            continue;
        Text text = {0};
        add_item_type(&text, &set->selection->units[unit].summary.target.model, read->struct_bytes);
        add_ahead_of(list, set, operand, &text);
    }
    name_map_free(&sizes);
    RELEASE(operands);
}

/* The changes come in the order of their handles, so the last one sets the end. */
static void take_operand(LoopFunction *function, const ChangeSet *set, const Operand *operand,
                         const size_t *encoded)
{
    const Change *change = operand->change;
    const Read *read = operand->read->fact;
    bool tests = is_tested(change->candidate, operand->read, encoded[change_family(change)]);
    function->operands[read->run.operand] = (LoopOperand){
        router_name(set, change, operand->read),
        summary_string(&set->selection->units[operand->read->unit].summary, read->type),
        read->run.item_bytes,
        read->members.rank > 0,
        change_handle(set, change) - change->handle_start,
        tests ? handles_end(set, change) : 0};
}

/* The routers' names are unique, and say all that the loop's text depends on. */
static const char *name_loop(const LoopFunction *function, Arena *arena)
{
    static const char *const endings[] = {
        [NOT_FORTIFIED] = "", [FORTIFIED_INLINE] = "_checked", [FORTIFIED_BY_ARGUMENT] = "_within"};
    const char *first = function->operands[0].router, *second = function->operands[1].router;
    return arena_printf(arena, "%s_%s%s%s%s%s", first ? first : second, loop_name(function->loop),
                        function->copies_whole_items ? "_items" : "",
                        endings[function->fortification],
                        !second ? ""
                        : first ? "_with_"
                                : "_as_second",
                        first && second ? second : "");
}

void add_loops(EditList *list, const ChangeSet *set, uint32_t unit, const Numbers *changes)
{
    Operands operands = list_operands(set, unit, changes);
    size_t *encoded = count_encoded_tables(set, changes);
    NameMap written = {0};
    for (size_t i = 0; i < operands.count;) {
        const Operand *first = &operands.items[i];
        const Run *run = &first->read->fact->run;
        LoopFunction function = {.loop = run->loop,
                                 .fortification = run->fortification,
                                 .copies_whole_items = run->copies_whole_items};
        for (; i < operands.count && operands.items[i].read->fact->run.callee == run->callee; i++)
            take_operand(&function, set, &operands.items[i], encoded);
        function.name = name_loop(&function, &list->arena);
        if (!(*name_map_at(&written, function.name, strlen(function.name)))++) {
            Text text = {0};
            add_loop(&text, &set->selection->units[unit].summary.target.model, &function);
            add_ahead_of(list, set, first, &text);
        }
        edits_begin_group(list, change_owner(set, first->change), 0);
        edits_add(list, EDIT_REPLACE, one_token(run->callee), function.name);
    }
    name_map_free(&written);
    free(encoded);
    RELEASE(operands);
}
