#include "tool/link/section_kinds.h"

#include <string.h>

/* A longer prefix comes before one that it starts with. */
const SectionFamily section_families[] = {{NULL, SECTION_NAMED},
                                          {NULL, SECTION_BOOKKEEPING},
                                          {".text.startup", SECTION_CODE},
                                          {".text.unlikely", SECTION_CODE},
                                          {".text.hot", SECTION_CODE},
                                          {".text.exit", SECTION_CODE},
                                          {".text.split", SECTION_CODE},
                                          {".text", SECTION_CODE},
                                          {".literal", SECTION_CODE},
                                          {".rodata", SECTION_CONSTANTS},
                                          {".srodata", SECTION_CONSTANTS},
                                          {".lrodata", SECTION_CONSTANTS},
                                          {".sdata2", SECTION_CONSTANTS},
                                          {".progmem.data", SECTION_CONSTANTS},
                                          {".progmem.gcc_sw_table", SECTION_CONSTANTS},
                                          {".progmem", SECTION_CONSTANTS},
                                          {".data.rel.ro.local", SECTION_CONSTANTS},
                                          {".data.rel.ro", SECTION_CONSTANTS},
                                          {".data.rel.local", SECTION_VARIABLES},
                                          {".data.rel", SECTION_VARIABLES},
                                          {".data", SECTION_VARIABLES},
                                          {".sdata", SECTION_VARIABLES},
                                          {".ldata", SECTION_VARIABLES},
                                          {".tdata", SECTION_VARIABLES},
                                          {".bss", SECTION_CLEARED},
                                          {".sbss", SECTION_CLEARED},
                                          {".lbss", SECTION_CLEARED},
                                          {".tbss", SECTION_CLEARED},
                                          {".scommon", SECTION_CLEARED},
                                          {".common", SECTION_CLEARED},
                                          {"COMMON", SECTION_CLEARED}};

static bool has_prefix(const char *name, const char *prefix)
{
    return starts_with(name, prefix) && strchr(".+", name[strlen(prefix)]);
}

/* As .rodata.cst16 or .rodata.main.str1.4 */
static bool is_merged(const char *name)
{
    const char *dot = strrchr(name, '.');
    if (!dot || !strstr(name, "rodata."))
        return starts_with(name, ".progmem.") && strstr(name, ".str1.");
    if (is_listed(".cst2 .cst4 .cst8 .cst16 .cst32 .cst64", dot, strlen(dot)))
        return true;
    size_t mark = strlen(".str1");
    return !dot[1 + strspn(dot + 1, "0123456789")] && (size_t)(dot - name) > mark &&
           is_listed(".str1 .str2 .str4", dot - mark, mark);
}

static bool is_bookkeeping(const char *name)
{
    static const char *const prefixes[] = {
        ".ARM.exidx", ".ARM.extab", ".MIPS",         ".branch_lt",
        ".dynbss",    ".eh_frame",  ".eh_frame_hdr", ".gcc_except_table",
        ".glink",     ".glue_7",    ".glue_7t",      ".got",
        ".got2",      ".igot",      ".interp",       ".iplt",
        ".note",      ".opd",       ".plt",          ".reginfo",
        ".sframe",    ".toc",       ".v4_bx",        ".vfp11_veneer"};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        if (has_prefix(name, prefixes[i]))
            return true;
    return is_merged(name);
}

unsigned section_family(const char *name)
{
    if (is_bookkeeping(name))
        return SECTION_BOOKKEEPING;
    for (unsigned i = SECTION_BOOKKEEPING + 1; i < SECTION_FAMILY_COUNT; i++)
        if (has_prefix(name, section_families[i].prefix))
            return i;
    return SECTION_NAMED;
}

const char *stable_name(const char *name, Arena *arena)
{
    char *stable = arena_string(arena, name);
    for (char *dot; (dot = strrchr(stable, '.')) && dot != stable; *dot = '\0')
        if (dot[1 + strspn(dot + 1, "0123456789")] &&
            !is_listed("cold constprop isra llvm localalias lto_priv part", dot + 1,
                       strlen(dot + 1)))
            break;
    return stable;
}
