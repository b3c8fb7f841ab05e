#include "tool/object/attachment.h"

#include "core/support/bits.h"
#include "core/support/codec.h"
#include "tool/system/files.h"

#include <errno.h>
#include <gelf.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static const char section_name[] = ".constpack";

/* A block of bitcode starts with a word for its kind (100) and one for its length. Ours ends with
 * the size of the attachment and a mark, so that it can be found from the end of the file. */
enum { BLOCK_START = 1 | 100 << 2 | 2 << 10, BLOCK_MARK = 0x6b617063, WORD_BYTES = 4 };

static void add_word(Text *text, size_t word)
{
    for (int i = 0; i < WORD_BYTES; i++)
        text_append(text, &(char){(char)(word >> 8 * i)}, 1);
}

static size_t word_before(const char *end)
{
    return read_unit((const uint8_t *)end - WORD_BYTES, WORD_BYTES, false);
}

static size_t padded(size_t size)
{
    return (size + WORD_BYTES - 1) / WORD_BYTES * WORD_BYTES;
}

static void attach_to_bitcode(Text *contents, const Text *attachment)
{
    add_word(contents, BLOCK_START);
    add_word(contents, padded(attachment->count) / WORD_BYTES + 2);
    text_append(contents, attachment->items, attachment->count);
    text_append(contents, "\0\0\0", padded(attachment->count) - attachment->count);
    add_word(contents, attachment->count);
    add_word(contents, BLOCK_MARK);
}

static Bytes find_in_bitcode(Bytes contents)
{
    const char *end = contents.bytes + contents.size;
    if (contents.size < 5 * WORD_BYTES || word_before(end) != BLOCK_MARK)
        return (Bytes){0};
    size_t size = word_before(end - WORD_BYTES);
    return padded(size) <= contents.size - 5 * WORD_BYTES
               ? (Bytes){end - 2 * WORD_BYTES - padded(size), size}
               : (Bytes){0};
}

static bool add_data(Elf_Scn *section, const void *bytes, size_t size)
{
    Elf_Data *data = elf_newdata(section);
    if (data)
        *data = (Elf_Data){(void *)bytes, ELF_T_BYTE, EV_CURRENT, size, 0, 1};
    return data != NULL;
}

static bool add_section(Elf *elf, const Text *attachment)
{
    size_t names_index;
    GElf_Shdr names_header;
    /* libelf moves only the sections that it has read. */
    for (Elf_Scn *known = NULL; (known = elf_nextscn(elf, known));)
        elf_getdata(known, NULL);
    if (elf_getshdrstrndx(elf, &names_index) != 0)
        return false;
    Elf_Scn *names = elf_getscn(elf, names_index), *section = elf_newscn(elf);
    if (!section || !gelf_getshdr(names, &names_header))
        return false;
    GElf_Shdr header = {.sh_name = (GElf_Word)names_header.sh_size,
                        .sh_type = SHT_PROGBITS,
                        .sh_flags = SHF_EXCLUDE,
                        .sh_addralign = 1};
    elf_flagelf(elf, ELF_C_SET, ELF_F_PERMISSIVE);
    return add_data(names, section_name, sizeof section_name) &&
           add_data(section, attachment->items, attachment->count) &&
           gelf_update_shdr(section, &header) && elf_update(elf, ELF_C_WRITE) > 0;
}

const char *attach(Text *contents, const Text *attachment, Arena *arena)
{
    if (is_bitcode(contents->items, contents->count)) {
        attach_to_bitcode(contents, attachment);
        return NULL;
    }
    int descriptor = memfd_create("object", MFD_CLOEXEC);
    if (descriptor < 0)
        return strerror(errno);
    elf_version(EV_CURRENT);
    Elf *elf = descriptor_write(descriptor, contents->items, contents->count)
                   ? elf_begin(descriptor, ELF_C_RDWR, NULL)
                   : NULL;
    const char *cause = elf && add_section(elf, attachment)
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

Bytes find_attachment(Bytes contents, const Object *object)
{
    if (is_bitcode(contents.bytes, contents.size))
        return find_in_bitcode(contents);
    EACH(section, object->sections)
        if (strcmp(section->name, section_name) == 0)
            return (Bytes){(const char *)section->bytes, section->size};
    return (Bytes){0};
}

static void describe_symbol(Codec *codec, const Object *object, const Symbol *symbol)
{
    text_printf(codec->out, "%s %s %d%d ", symbol->name,
                object->sections.items[symbol->section].name, symbol->is_global, symbol->is_weak);
    code_number(codec, symbol->offset, UINT64_MAX);
}

Digest digest_of_code(Bytes contents, const Object *object)
{
    if (is_bitcode(contents.bytes, contents.size)) {
        Bytes attached = find_in_bitcode(contents);
        return digest_of(contents.bytes,
                         attached.bytes ? (size_t)(attached.bytes - contents.bytes) - 2 * WORD_BYTES
                                        : contents.size);
    }
    Text code = {0};
    Codec codec = {.out = &code};
    EACH(section, object->sections) {
        if (!section->is_loaded && !starts_with(section->name, ".gnu.lto_"))
            continue;
        text_add(&code, section->name);
        code_number(&codec, section->size, UINT64_MAX);
        text_append(&code, section->bytes, section->bytes ? section->size : 0);
        EACH(relocation, section->relocations)
            describe_symbol(&codec, object, &object->symbols.items[relocation->symbol]);
    }
    EACH(symbol, object->symbols)
        if (symbol->is_global &&
            object->sections.items[symbol->section].is_loaded == (symbol->section != 0))
            describe_symbol(&codec, object, symbol);
    Digest digest = digest_of(text_string(&code), code.count);
    RELEASE(code);
    return digest;
}
