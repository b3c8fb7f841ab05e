#include "rewrite/router.h"

#include "rewrite/reader.h"

#include <inttypes.h>

static void add_view_read(Text *out, const DataModel *model, const RouterBranch *branch, int indent)
{
    Text at = {0};
    text_printf(&at, "((unsigned)cp_offset - %" PRIu32 "u)", branch->start + branch->low);
    text_printf(out, "%*s%s", indent, "", branch->text ? "cp_pointer = " : "return ");
    if (branch->text)
        open_pool_address(out, model, branch->text, false);
    text_printf(out, "%s((int)(", branch->reader);
    add_exact_quotient(out, model, at.items, branch->period);
    text_printf(out, ") * %" PRIu64 " + cp_member)%s;\n", branch->values_per_element,
                branch->text ? "]" : "");
    /* The compiler would warn that the string may be as long as the whole block. */
    if (branch->text)
        text_printf(out,
                    "%*s__asm__(\"\" : \"+r\"(cp_pointer));\n%*sreturn (const char *)cp_pointer;\n",
                    indent, "", indent, "");
    RELEASE(at);
}

static void add_branch(Text *out, const DataModel *model, const RouterBranch *branch, int indent)
{
    if (branch->period)
        add_view_read(out, model, branch, indent);
    else if (branch->values_per_element == 1)
        text_printf(out, "%*sreturn %s(%s(cp_pointer));\n", indent, "", branch->reader,
                    branch->indexer);
    else
        text_printf(out, "%*sreturn %s(%s(cp_pointer) * %" PRIu64 " + cp_member);\n", indent, "",
                    branch->reader, branch->indexer, branch->values_per_element);
}

/* Halves the tables, so that eight of them take three tests. */
static void add_search(Text *out, const DataModel *model, const RouterBranch *branches,
                       size_t count, int indent)
{
    while (count > 1) {
        size_t half = count / 2;
        text_printf(out, "%*sif (cp_offset < %" PRIu32 "u) {\n", indent, "", branches[half].start);
        add_search(out, model, branches, half, indent + 4);
        text_printf(out, "%*s}\n", indent, "");
        branches += half;
        count -= half;
    }
    add_branch(out, model, branches, indent);
}

static void add_real_load(Text *out, const Router *router)
{
    text_printf(out,
                "    if (cp_offset >= %" PRIu32 "u) {\n"
                "        typedef %s __attribute__((%s__aligned__(%" PRIu32 "))) cp_real;\n"
                "        return *(const cp_real *)(const void *)((const char *)cp_pointer",
                router->end, router->type, router->has_users_type ? "" : "__may_alias__, ",
                router->load_align);
    if (router->load_offset)
        text_printf(out, " + %" PRIu32, router->load_offset);
    if (router->load_stride)
        text_printf(out, " + cp_member * %" PRIu32, router->load_stride);
    text_add(out, ");\n    }\n");
}

/* Real memory may be packed, and a table's field in RAM never is. */
static void add_place_type(Text *out, const Router *router)
{
    text_printf(out, "typedef %s __attribute__((__may_alias__", router->type);
    if (router->load_align)
        text_printf(out, ", __aligned__(%" PRIu32 ")", router->load_align);
    text_printf(out, ")) %s_type;\n", router->name);
}

static void add_real_place(Text *out, const Router *router, const char *address)
{
    text_printf(out,
                "    if (cp_offset >= %" PRIu32 "u)\n"
                "        return (%s_type *)((%s)cp_pointer + %" PRIu32 "u);\n",
                router->end, router->name, address, router->load_offset);
}

static void add_real_text(Text *out, const Router *router)
{
    if (router->load_align)
        text_printf(out, "    if (cp_offset >= %" PRIu32 "u)\n", router->end);
    else
        text_add(out, "    if (!cp_pointer)\n");
    text_add(out, "        return (const char *)cp_pointer;\n");
}

void add_router(Text *out, const DataModel *model, const Router *router)
{
    assert(router->branch_count);
    const char *address = integer_type(model, model->pointer_bits, false);
    Text function = {0};
    if (router->finds_place)
        add_place_type(&function, router);
    add_function_head(&function, model, router->is_always_inlined);
    if (router->finds_text)
        text_add(&function, " const char *");
    else
        text_printf(&function, router->finds_place ? " %s_type *" : " %s ",
                    router->finds_place ? router->name : router->type);
    text_printf(&function, "%s(const void *cp_pointer, int cp_member)\n{\n", router->name);
    if (router->layout_claim)
        text_printf(&function,
                    "    typedef char " LAYOUT_CHECK_NAME
                    "[%s ? 1 : -1] __attribute__((__unused__));\n",
                    router->layout_claim);
    text_printf(&function,
                "    %s cp_offset = (%s)cp_pointer - 0x%" PRIx32 "u;\n"
                "    (void)cp_offset;\n    (void)cp_member;\n",
                address, address, router->base);
    if (router->finds_text && (router->load_align || router->may_be_null))
        add_real_text(&function, router);
    else if (router->load_align && router->finds_place)
        add_real_place(&function, router, address);
    else if (router->load_align)
        add_real_load(&function, router);
    add_search(&function, model, router->branches, router->branch_count, 4);
    text_printf(out, "/* %s the packed table that the pointer points into%s. */\n%s%s}\n",
                router->finds_place  ? "Finds the field in"
                : router->finds_text ? "Finds the string of"
                                     : "Reads from",
                router->load_align ? ", or else other memory" : "",
                extension_prefix(function.items), function.items);
    RELEASE(function);
}
