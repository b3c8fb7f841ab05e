#include "tool/source/guards.h"

#include <string.h>

enum { LINE_WIDTH = 96 };

#define OPENING "__extension__ _Static_assert("

static void close_assertion(Text *out, const char *table, const char *changed)
{
    text_printf(
        out, "\"%s has changed since %s was packed: undo the constpack diff and make it again\");",
        changed, table);
}

static void add_value_guard(Text *out, const char *table, const Words *values)
{
    size_t line = out->count;
    text_add(out, OPENING);
    EACH(value, *values) {
        if (out->count - line + strlen(*value) > LINE_WIDTH) {
            line = out->count;
            text_add(out, "\n   ");
        }
        text_printf(out, "%s%s%s", value == values->items ? "" : " ", *value,
                    value == &LAST(*values) ? "," : " &&");
    }
    text_add(out, "\n    ");
    close_assertion(out, table, "a constant");
    text_add(out, "\n");
}

/* Numbers serve as arguments wherever they are pasted. */
static void add_invocation(Text *out, const char *prefix, const char *definition)
{
    size_t size = strcspn(definition, " (");
    text_printf(out, "CONSTPACK_TEXT((%s%.*s", prefix, (int)size, definition);
    const char *at = definition + size;
    for (unsigned number = 1; *at == '(' || *at == ','; at += 1 + strcspn(at + 1, ",)"))
        text_printf(out, at[1] == ')' ? "%c" : "%c%u", *at, number++);
    text_add(out, *at == ')' ? ")))" : "))");
}

static void add_macro_guard(Text *out, const char *table, const char *definition)
{
    Text name = {0};
    text_append(&name, definition, strcspn(definition, " ("));
    text_printf(out, "#define PACKED_AS_%s\n" OPENING "!__builtin_strcmp(", definition);
    add_invocation(out, "", definition);
    text_add(out, ", ");
    add_invocation(out, "PACKED_AS_", definition);
    text_add(out, "),\n    ");
    close_assertion(out, table, name.items);
    text_printf(out, "\n#undef PACKED_AS_%s\n", name.items);
    RELEASE(name);
}

void add_guards(Text *out, const char *table, const Words *values, const Words *definitions)
{
    if (values->count || definitions->count)
        text_printf(out, "/* What the packed values of %s depend on. */\n", table);
    if (values->count)
        add_value_guard(out, table, values);
    if (definitions->count)
        text_add(out, "#define CONSTPACK_QUOTE(text) #text\n#define CONSTPACK_TEXT(text) "
                      "CONSTPACK_QUOTE(text)\n");
    EACH(definition, *definitions)
        add_macro_guard(out, table, *definition);
}

void add_type_guard(Text *out, const char *table, const char *condition, const char *element)
{
    text_add(out, OPENING);
    for (const char *at = condition; *at; at++)
        text_append(out, *at == *GUARDED_ELEMENT ? element : at,
                    *at == *GUARDED_ELEMENT ? strlen(element) : 1);
    text_add(out, ", ");
    close_assertion(out, table, "its type");
}
