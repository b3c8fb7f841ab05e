#include "tool/emit/token_edits.h"

#include "core/support/bits.h"
#include "rewrite/declarations.h"
#include "rewrite/reader.h"
#include "rewrite/reads.h"
#include "tool/emit/additions.h"
#include "tool/emit/literals.h"
#include "tool/emit/loops.h"
#include "tool/emit/routers.h"
#include "tool/select/columns.h"
#include "tool/source/guards.h"

#include <inttypes.h>

/* One table of a change, in one file. */
typedef struct {
    EditList *list;
    const ChangeSet *set;
    uint32_t unit, owner;
    const Summary *summary;
    const Change *change;
    const Table *table;
    uint64_t first_element; /* in its family */
    NameMap *direct_reads;  /* the name token of each -> 1 + its table's first element */
    NameMap *routed_reads;  /* those that another change has edited already */
    bool adds_guards;
} Editor;

/* What the uses of the name that are no rewritten reads ask of the declaration. */
typedef struct {
    bool any, needs_address, needs_array_type, uses_variable;
} Needs;

#define FORMAT(editor, ...) arena_printf(&(editor)->list->arena, __VA_ARGS__)

static const Pool *own_pool(const Editor *editor)
{
    return &editor->set->pools.items[editor->change->first_pool + editor->change->layout->pool];
}

static bool is_replaced_by_call(const Editor *editor, const FoundName *name)
{
    CpForm form = editor->change->layout->form;
    uint32_t key[] = {name->unit, name->fact->token};
    if (form == CP_PLACED_ROWS)
        return name->fact->kind != NAME_MEASURED;
    return form == CP_ENCODED && name_map_get(editor->direct_reads, key, sizeof key);
}

/* Over all files, because a diff gives them one declaration in their header. */
static Needs find_needs(const Editor *editor)
{
    Needs needs = {.any = editor->change->layout->form == CP_PLACED_ROWS};
    needs.needs_array_type = needs.any;
    EACH(name, editor->table->names) {
        const NameUse *use = name->fact;
        if (is_replaced_by_call(editor, name))
            continue;
        needs.any = true;
        needs.needs_address |= use->kind != NAME_MEASURED;
        needs.needs_array_type |= use->kind != NAME_DECAYS;
        needs.uses_variable |= use->kind != NAME_MEASURED && !use->in_static_initializer;
    }
    return needs;
}

static bool guards_type(const Editor *editor)
{
    return editor->set->output == OUTPUT_DIFF && editor->table->array->type_guard;
}

static DeclarationForm choose_form(const Editor *editor, const Needs *needs)
{
    if (editor->table->array->is_exported)
        return DECLARE_EXTERN;
    bool is_removable = !needs->any && !editor->change->source && !guards_type(editor),
         has_brackets = true;
    EACH(declaration, editor->table->declarations) {
        const DeclarationSite *site = &declaration->fact->site;
        is_removable &= site->is_first && site->is_last && !site->holds_type;
        has_brackets &= site->bound_end != NO_TOKEN;
    }
    if (is_removable)
        return DECLARE_NOTHING;
    return needs->needs_array_type || !has_brackets ? DECLARE_ARRAY_POINTER
                                                    : DECLARE_ELEMENT_POINTER;
}

static const char *table_address(const Editor *editor, DeclarationForm form)
{
    const DataModel *model = &editor->summary->target.model;
    const Array *array = editor->table->array;
    if (editor->change->layout->form == CP_ENCODED)
        return FORMAT(editor, "0x%" PRIx64 "u",
                      change_handle(editor->set, editor->change) +
                          editor->first_element * array->element_bytes);
    Text text = {0};
    open_pool_address(&text, model, own_pool(editor),
                      form != DECLARE_ELEMENT_POINTER || array->rank > 1 || !array->is_const);
    text_printf(&text, "%zu]", editor->change->layout->offset);
    return text_finish(&text, &editor->list->arena);
}

static const char *method_list(const Editor *editor)
{
    Text text = {0};
    add_method_names(&text, editor->change->layout->methods);
    return text.count ? text_finish(&text, &editor->list->arena) : "moved to flash";
}

static const char *describe(const Editor *editor)
{
    const Change *change = editor->change;
    const char *name = editor->table->name, *methods = method_list(editor);
    if (change->layout->form == CP_PLACED)
        return FORMAT(editor, "%s lies at %s[%zu..%zu] (%s)", name, own_pool(editor)->name,
                      change->layout->offset,
                      change->layout->offset + change->candidate->offer.unit_count - 1, methods);
    if (change->layout->form == CP_PLACED_ROWS)
        return FORMAT(editor, "the rows of %s lie in %s, found by %s (%s)", name,
                      own_pool(editor)->name, change->helper, methods);
    const char *place = NULL;
    EACH(number, change->pools)
        if (!place || !editor->set->pools.items[*number].is_index)
            place = editor->set->pools.items[*number].name;
    return FORMAT(editor, "%s %s%s%s, read by %s%s (%s)", name, place ? "lies in " : "is computed",
                  place ? place : "", change->pools.count > 1 ? " and more" : "",
                  change->readers.items[0].name, change->readers.count > 1 ? " and others" : "",
                  methods);
}

static void edit_row(const Editor *editor, const NameUse *use)
{
    const DataModel *model = &editor->summary->target.model;
    Text function = {0};
    text_printf(&function,
                editor->table->array->is_exported ? "(*(__typeof__(&%s" : "(*(__typeof__(&(*%s)",
                editor->table->name);
    for (uint32_t i = 0; i < use->row_terms.count; i++)
        text_add(&function, "[0]");
    text_add(&function, "))");
    open_pool_address(&function, model, own_pool(editor), true);
    text_add(&function, editor->change->helper);
    edit_read(editor->list, editor->owner,
              &(ReadCall){.tokens = use->row,
                          .terms = &editor->summary->terms.items[use->row_terms.first],
                          .term_count = use->row_terms.count,
                          .function = function.items,
                          .suffix = "])"});
    RELEASE(function);
}

static NameForm name_form(const NameUse *use, const NewDeclaration *declaration)
{
    if (use->kind == NAME_MEASURED ||
        !(use->in_static_initializer || declaration->form == DECLARE_EXTERN))
        return NAME_AS_VARIABLE;
    return use->kind == NAME_DECAYS ? NAME_AS_POINTER : NAME_AS_ARRAY;
}

static void edit_names(const Editor *editor, const NewDeclaration *declaration)
{
    EACH(name, editor->table->names) {
        const NameUse *use = name->fact;
        uint32_t key[] = {name->unit, use->token};
        if (name->unit != editor->unit)
            continue;
        if (!is_replaced_by_call(editor, name))
            edit_name(editor->list, editor->owner, use->token, declaration,
                      name_form(use, declaration));
        else if (editor->change->layout->form == CP_PLACED_ROWS)
            edit_row(editor, use);
        else
            *name_map_at(editor->direct_reads, key, sizeof key) =
                (uint32_t)editor->first_element + 1;
    }
}

static const char *type_guard(const Editor *editor, DeclarationForm form)
{
    const Table *table = editor->table;
    Text element = {0}, guard = {0};
    text_printf(&element, form == DECLARE_ARRAY_POINTER ? "(*%s)" : "%s", table->name);
    for (uint32_t i = 0; i < table->array->rank; i++)
        text_add(&element, "[0]");
    add_type_guard(&guard, table->name, summary_string(table->summary, table->array->type_guard),
                   element.items);
    RELEASE(element);
    return text_finish(&guard, &editor->list->arena);
}

static void add_guard_block(const Editor *editor, const Declaration *declaration)
{
    const Table *table = editor->table;
    if (!table->array->guards || declaration->site.equals == NO_TOKEN)
        return;
    edits_begin_group(editor->list, editor->owner, 0);
    edits_add(editor->list, EDIT_BLOCK, one_token(declaration->top_level),
              summary_string(table->summary, table->array->guards));
}

static void edit_table(const Editor *editor)
{
    const Table *table = editor->table;
    if (table->literals.count) {
        edit_literals(editor->list, editor->set, editor->change);
        return;
    }
    Needs needs = find_needs(editor);
    NewDeclaration declaration = {
        .form = choose_form(editor, &needs),
        .name = table->name,
        .length = table->array->length,
        .is_lone = !table->array->rank,
        .is_used = needs.uses_variable && table->definitions == 1,
        .comment = describe(editor),
        .source = editor->change->source,
        .sequel = address_lists(editor->set, editor->change, &editor->list->arena)};
    if (needs.needs_address)
        declaration.address = table_address(editor, declaration.form);
    if (editor->adds_guards && guards_type(editor))
        declaration.guard = type_guard(editor, declaration.form);
    EACH(found, table->declarations) {
        if (found->unit == editor->unit && editor->adds_guards)
            add_guard_block(editor, found->fact);
        if (found->unit == editor->unit)
            edit_declaration(editor->list, editor->owner, &found->fact->site, &declaration);
    }
    if (!table->keeps_symbol)
        edit_names(editor, &declaration);
}

static bool edit_as_value(const Editor *editor, const FoundRead *found, uint64_t first_index)
{
    const Read *read = found->fact;
    /* clang's warnings know the value of `t[1]`, but not of a call. A diff stays general. */
    if (!read->has_literal_index || editor->change->candidate->side_pools.count ||
        !editor->summary->target.is_clang || editor->set->output == OUTPUT_DIFF)
        return false;
    const Candidate *candidate = editor->change->candidate;
    const Leaf *leaf = &editor->summary->leaves.items[read->leaves.first];
    const CpColumn *column = &candidate->columns.items[column_of(candidate, found, leaf)];
    uint64_t index = first_index + read->literal_index;
    if (index >= column->count)
        return false;
    edit_read_as_value(editor->list, editor->owner, read->tokens,
                       summary_string(editor->summary, read->type),
                       leaf->kind == CP_SIGNED ? sign_extend(column->values[index], leaf->bits)
                                               : column->values[index],
                       leaf->kind == CP_SIGNED);
    return true;
}

static void edit_as_call(const Editor *editor, const Read *read, uint64_t first_index,
                         const char *reader, const char *indexer)
{
    /* A cast of a bare call would draw -Wbad-function-cast. */
    bool needs_plus =
        read->is_cast && !read->struct_bytes && editor->summary->target.minds_cast_calls;
    ReadCall call = {.tokens = read->run.kind
                                   ? editor->summary->terms.items[read->terms.first].tokens
                                   : read->tokens,
                     .wraps = read->run.kind != RUN_NONE,
                     .terms = &editor->summary->terms.items[read->terms.first],
                     .term_count = read->terms.count,
                     .first_index = first_index,
                     .function = needs_plus ? FORMAT(editor, "+%s", reader) : reader,
                     .indexer = indexer,
                     .suffix = ""};
    if (read->is_write) {
        call.function = FORMAT(editor, "(*%s", reader);
        call.suffix = ")";
    } else if (read->mask) {
        call.function = FORMAT(editor, "(%s", reader);
        call.suffix = FORMAT(editor, " & %" PRIu32 ")", read->mask);
    }
    edit_read(editor->list, editor->owner, &call);
}

static void edit_reads(const Editor *editor)
{
    const Change *change = editor->change;
    for (size_t i = 0; i < change->candidate->reads.count; i++) {
        const FoundRead *found = &change->candidate->reads.items[i];
        const Read *read = found->fact;
        uint32_t key[] = {editor->unit, read->name_token};
        if (found->unit != editor->unit || is_loop(read))
            continue;
        if (is_routed(change, found)) {
            if (!(*name_map_at(editor->routed_reads, &read->tokens, sizeof read->tokens))++)
                edit_as_call(editor, read, 0, router_name(editor->set, change, found), NULL);
            continue;
        }
        uint32_t first_element =
            GREATER(name_map_get(editor->direct_reads, key, sizeof key), 1) - 1;
        uint64_t first_index = first_element * values_per_element(&read->members);
        if (!edit_as_value(editor, found, first_index))
            edit_as_call(editor, read, first_index,
                         change->readers.items[change->reader_of_read.items[i]].name,
                         change->helper);
    }
}

static void edit_change(EditList *list, const ChangeSet *set, uint32_t unit, const Change *change,
                        NameMap *routed_reads, bool adds_guards)
{
    NameMap direct_reads = {0};
    Editor editor = {list,
                     set,
                     unit,
                     change_owner(set, change),
                     &set->selection->units[unit].summary,
                     change,
                     .direct_reads = &direct_reads,
                     .routed_reads = routed_reads,
                     .adds_guards = adds_guards};
    bool is_encoded = change->layout->form == CP_ENCODED;
    for (size_t i = 0; is_encoded && i < change->candidate->reads.count; i++) {
        const FoundRead *read = &change->candidate->reads.items[i];
        uint32_t key[] = {read->unit, read->fact->name_token};
        if (read->fact->name_token != NO_TOKEN)
            *name_map_at(&direct_reads, key, sizeof key) = 1;
    }
    EACH(table, change->candidate->tables) {
        editor.table = *table;
        edit_table(&editor);
        editor.first_element += (*table)->array->bytes / (*table)->array->element_bytes;
    }
    if (is_encoded)
        edit_reads(&editor);
    name_map_free(&direct_reads);
}

void make_token_edits(EditList *list, const ChangeSet *set, uint32_t unit, const Numbers *changes,
                      bool adds_guards)
{
    add_item_types(list, set, unit, changes);
    add_pools_and_functions(list, set, unit, changes);
    add_routers(list, set, unit, changes);
    add_loops(list, set, unit, changes);
    NameMap routed_reads = {0};
    EACH(number, *changes)
        edit_change(list, set, unit, &set->changes.items[*number], &routed_reads, adds_guards);
    name_map_free(&routed_reads);
    edits_finish(list);
}
