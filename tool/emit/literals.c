#include "tool/emit/literals.h"

/* The type is the one that the literal decays to, which -Wwrite-strings changes. */
void edit_literals(EditList *list, const ChangeSet *set, const Change *change)
{
    const Table *table = leader(change->candidate);
    const Pool *pool = &set->pools.items[change->first_pool + change->layout->pool];
    assert(change->layout->form == CP_PLACED && pool->contents->unit_bits == 8);
    EACH(moved, table->literals) {
        TokenRange tokens = moved->fact->tokens;
        Text text = {0};
        text_add(&text, "((__typeof__(&*\"\"))");
        open_pool_address(&text, &table->summary->target.model, pool, true);
        text_printf(&text, "%zu])", change->layout->offset + moved->offset);
        edits_begin_group(list, change_owner(set, change), tokens.last - tokens.first);
        edits_add(list, EDIT_REPLACE, tokens, text.items);
        RELEASE(text);
    }
}
