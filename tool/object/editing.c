#include "tool/object/editing.h"

#include "tool/system/files.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

bool append_to_section(Elf_Scn *section, Bytes bytes)
{
    Elf_Data *data = elf_newdata(section);
    if (data)
        *data = (Elf_Data){(void *)bytes.bytes, ELF_T_BYTE, EV_CURRENT, bytes.size, 0, 1};
    return data != NULL;
}

size_t add_excluded_section(Elf *elf, const char *name, Bytes bytes)
{
    size_t names_index;
    if (elf_getshdrstrndx(elf, &names_index) != 0)
        return 0;
    Elf_Scn *names = elf_getscn(elf, names_index), *section = elf_newscn(elf);
    GElf_Shdr header = {.sh_type = SHT_PROGBITS, .sh_flags = SHF_EXCLUDE, .sh_addralign = 1};
    for (Elf_Data *data = NULL; (data = elf_getdata(names, data));)
        header.sh_name += (GElf_Word)data->d_size;
    bool is_added = section && append_to_section(names, (Bytes){name, strlen(name) + 1}) &&
                    append_to_section(section, bytes) && gelf_update_shdr(section, &header);
    return is_added ? elf_ndxscn(section) : 0;
}

static bool apply(Elf *elf, ObjectEdit *edit, const void *context, Arena *arena)
{
    /* libelf moves only the sections that it has read. */
    for (Elf_Scn *known = NULL; (known = elf_nextscn(elf, known));)
        elf_getdata(known, NULL);
    /* Unless all is dirty, it writes a new section's header wrongly if the headers do not move. */
    elf_flagelf(elf, ELF_C_SET, ELF_F_PERMISSIVE | ELF_F_DIRTY);
    return edit(elf, context, arena) && elf_update(elf, ELF_C_WRITE) > 0;
}

const char *edit_object(Text *contents, ObjectEdit *edit, const void *context, Arena *arena)
{
    int descriptor = memfd_create("object", MFD_CLOEXEC);
    if (descriptor < 0)
        return strerror(errno);
    elf_version(EV_CURRENT);
    Elf *elf = descriptor_write(descriptor, contents->items, contents->count)
                   ? elf_begin(descriptor, ELF_C_RDWR, NULL)
                   : NULL;
    const char *cause = elf && apply(elf, edit, context, arena)
                            ? NULL
                            : arena_printf(arena, "libelf: %s", elf_errmsg(-1));
    elf_end(elf);
    contents->count = 0;
    ssize_t size = lseek(descriptor, 0, SEEK_SET) == 0 ? 1 : -1;
    while (size > 0)
        size = descriptor_read(descriptor, contents);
    if (!cause && size < 0)
        cause = strerror(errno);
    close(descriptor);
    return cause;
}
