#include "tool/object/switches.h"

#include "tool/object/editing.h"

#include <string.h>

static bool replace_section(Elf *elf, const void *context, Arena *arena)
{
    (void)arena;
    const Section *original = context;
    size_t names;
    if (elf_getshdrstrndx(elf, &names) != 0)
        return false;
    for (Elf_Scn *section = NULL; (section = elf_nextscn(elf, section));) {
        GElf_Shdr header;
        const char *name =
            gelf_getshdr(section, &header) ? elf_strptr(elf, names, header.sh_name) : NULL;
        Elf_Data *data = elf_getdata(section, NULL);
        if (name && data && strcmp(name, original->name) == 0) {
            data->d_buf = (void *)original->bytes;
            data->d_size = original->size;
        }
    }
    return true;
}

const char *restore_switches(Text *contents, const Object *original, Arena *arena)
{
    EACH(section, original->sections)
        if (section->bytes && strcmp(section->name, ".GCC.command.line") == 0)
            return edit_object(contents, replace_section, section, arena);
    return NULL;
}
