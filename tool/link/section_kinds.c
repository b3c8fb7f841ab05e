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

static bool is_bookkeeping(const char *name)
{
    static const char *const prefixes[] = {
        ".ARM.exidx",    ".ARM.extab",        ".MIPS.",      ".branch_lt", ".dynbss",
        ".eh_frame",     ".gcc_except_table", ".glink",      ".glue_7",    ".got",
        ".igot",         ".interp",           ".iplt",       ".note",      ".opd",
        ".plt",          ".reginfo",          ".sframe",     ".toc",       ".v4_bx",
        ".vfp11_veneer", ".rodata.cst",       ".srodata.cst"};
    static const char *const merged[] = {".str1.", ".str2.", ".str4."};
    bool is_merged = false;
    for (size_t i = 0; i < COUNT_OF(merged); i++)
        is_merged |= strstr(name, merged[i]) != NULL;
    return is_merged || starts_with_any(name, prefixes, COUNT_OF(prefixes));
}

unsigned section_family(const char *name)
{
    if (is_bookkeeping(name))
        return SECTION_BOOKKEEPING;
    for (unsigned i = SECTION_BOOKKEEPING + 1; i < SECTION_FAMILY_COUNT; i++) {
        size_t size = strlen(section_families[i].prefix);
        if (starts_with(name, section_families[i].prefix) && (!name[size] || name[size] == '.'))
            return i;
    }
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
