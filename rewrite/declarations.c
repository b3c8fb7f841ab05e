#include "rewrite/declarations.h"

static void add_comment(Text *text, const char *comment)
{
    text_add(text, "/* ");
    text_add_in_comment(text, comment);
    text_add(text, " */");
}

static void fill_in_bound(EditList *list, const DeclarationSite *site, size_t length)
{
    if (site->bound_end == site->name + 2)
        edits_add(list, EDIT_AFTER, one_token(site->name + 1),
                  arena_printf(&list->arena, "%zu", length));
}

static void replace_initializer(EditList *list, const DeclarationSite *site,
                                const NewDeclaration *declaration)
{
    Text text = {0};
    if (declaration->form != DECLARE_EXTERN) {
        text_add(&text, declaration->is_used ? "= " : "__attribute__((__unused__)) = ");
        if (declaration->address)
            text_printf(&text, "(__typeof__(%s))%s", declaration->name, declaration->address);
        else
            text_add(&text, "0");
    }
    text_add(&text, site->is_last ? "; " : ", ");
    add_comment(&text, declaration->comment);
    if (declaration->guard && site->is_last)
        text_printf(&text, " %s", declaration->guard);
    if (declaration->source) {
        assert(site->is_last);
        text_printf(&text,
                    declaration->form == DECLARE_ARRAY_POINTER
                        ? " static const __typeof__((*%s)%s) "
                        : " static const __typeof__(%s%s) ",
                    declaration->name, declaration->is_lone ? "" : "[0]");
        text_add(&text, declaration->source);
        if (!declaration->is_lone)
            text_printf(&text, "[%zu]", declaration->length);
        text_add(&text, " __attribute__((__unused__)) =");
        edits_add(list, EDIT_AFTER, one_token(site->terminator), declaration->sequel);
    }
    edits_add(list, EDIT_REPLACE,
              (TokenRange){site->equals, declaration->source ? site->equals : site->terminator},
              text.items);
    RELEASE(text);
}

static void declare_pointer(EditList *list, const DeclarationSite *site,
                            const NewDeclaration *declaration)
{
    bool to_element = declaration->form == DECLARE_ELEMENT_POINTER;
    const char *declarator = to_element && !site->has_rows
                                 ? arena_printf(&list->arena, "*const %s", declaration->name)
                                 : arena_printf(&list->arena, "(*const %s)", declaration->name);
    edits_add(list, EDIT_REPLACE,
              (TokenRange){site->name, to_element ? site->bound_end : site->name}, declarator);
    if (!to_element)
        fill_in_bound(list, site, declaration->length);
    for (uint32_t i = 0; i < site->storage_attribute_count; i++)
        edits_add(list, EDIT_REPLACE, site->storage_attributes[i], "");
}

static void remove_declaration(EditList *list, const DeclarationSite *site, const char *comment)
{
    Text text = {0};
    add_comment(&text, comment);
    edits_add(list, EDIT_REPLACE, (TokenRange){site->start, site->terminator}, text.items);
    RELEASE(text);
}

void edit_declaration(EditList *list, uint32_t owner, const DeclarationSite *site,
                      const NewDeclaration *declaration)
{
    edits_begin_group(list, owner, site->terminator - site->start);
    if (declaration->form == DECLARE_NOTHING) {
        remove_declaration(list, site, declaration->comment);
        return;
    }
    /* A jump past it must not leave the pointer unset. */
    if (site->is_automatic)
        edits_add(list, EDIT_BEFORE, one_token(site->start), "static ");
    if (declaration->form != DECLARE_EXTERN)
        declare_pointer(list, site, declaration);
    else if (!site->says_extern)
        edits_add(list, EDIT_BEFORE, one_token(site->start), "extern ");
    if (site->equals == NO_TOKEN)
        return;
    if (declaration->form == DECLARE_EXTERN)
        fill_in_bound(list, site, declaration->length);
    replace_initializer(list, site, declaration);
}

/* A type that needs no spelling: a pointer to the array, or to its first element. */
static const char *pointer_type(EditList *list, const NewDeclaration *declaration, bool to_element)
{
    const char *name = declaration->name;
    if (declaration->form == DECLARE_EXTERN)
        return arena_printf(&list->arena, "__typeof__(&%s%s)", name, to_element ? "[0]" : "");
    if (declaration->form == DECLARE_ARRAY_POINTER && to_element)
        return arena_printf(&list->arena, "__typeof__(&(*%s)[0])", name);
    return arena_printf(&list->arena, "__typeof__(%s)", name);
}

void edit_name(EditList *list, uint32_t owner, uint32_t token, const NewDeclaration *declaration,
               NameForm form)
{
    const char *view = NULL;
    if (form != NAME_AS_VARIABLE)
        view = arena_printf(&list->arena, "(%s(%s)%s)", form == NAME_AS_ARRAY ? "*" : "",
                            pointer_type(list, declaration, form == NAME_AS_POINTER),
                            declaration->address);
    else if (declaration->form == DECLARE_ARRAY_POINTER)
        view = arena_printf(&list->arena, "(*%s)", declaration->name);
    else
        return;
    edits_begin_group(list, owner, 0);
    edits_add(list, EDIT_REPLACE, one_token(token), view);
}
