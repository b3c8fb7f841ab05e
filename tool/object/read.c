/* From libelf's view of a file to an Object, checking every index and range on the way. */
#include "tool/object/object.h"

#include "tool/system/files.h"

#include <errno.h>
#include <fcntl.h>
#include <gelf.h>
#include <limits.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

/* LLVM's compact relocations. Overlooking them would make addresses pass for constants. */
enum { SECTION_TYPE_CREL = 0x40000014 };

static const char damaged[] = "the ELF object is damaged";

typedef struct {
    Elf *elf;
    GElf_Ehdr header;
    const uint8_t *image;
    size_t size;
    Elf_Scn *symbol_table, *dynamic_symbols;
    Elf_Data *large_indexes; /* for symbols in sections past 65,279 */
    Object *object;
    bool has_compact_relocations;
} ElfFile;

static const char *read_name(ElfFile *file, size_t table, size_t offset)
{
    const char *name = elf_strptr(file->elf, table, offset);
    bool is_in_image = (uintptr_t)name - (uintptr_t)file->image < file->size;
    return is_in_image ? name : "";
}

static uint64_t find_load_address(ElfFile *file, const GElf_Shdr *section)
{
    GElf_Phdr segment;
    for (int i = 0; section->sh_type != SHT_NOBITS && gelf_getphdr(file->elf, i, &segment); i++)
        if (segment.p_type == PT_LOAD && section->sh_offset - segment.p_offset < segment.p_filesz)
            return segment.p_paddr + section->sh_offset - segment.p_offset;
    return section->sh_addr;
}

static bool read_section(ElfFile *file, size_t index, size_t names)
{
    Elf_Scn *source = elf_getscn(file->elf, index);
    GElf_Shdr header;
    if (!gelf_getshdr(source, &header))
        return false;
    file->has_compact_relocations |= header.sh_type == SECTION_TYPE_CREL;
    bool has_bytes = header.sh_type != SHT_NOBITS && header.sh_type != SHT_NULL;
    if (has_bytes &&
        (header.sh_offset > file->size || header.sh_size > file->size - header.sh_offset))
        return false;
    Section section = {.name = read_name(file, names, header.sh_name),
                       .bytes = has_bytes ? file->image + header.sh_offset : NULL,
                       .size = index ? header.sh_size : 0,
                       .align = GREATER(header.sh_addralign, 1),
                       .type = header.sh_type,
                       .flags = header.sh_flags,
                       .entry_size = header.sh_entsize,
                       .address = header.sh_addr,
                       .load_address =
                           file->object->is_relocatable ? 0 : find_load_address(file, &header),
                       .is_loaded = header.sh_flags & SHF_ALLOC,
                       .is_writable = header.sh_flags & SHF_WRITE,
                       .is_code = header.sh_flags & SHF_EXECINSTR};
    PUSH(file->object->sections, section);
    if (starts_with(section.name, ".gnu.lto_") || strcmp(section.name, ".llvm.lto") == 0)
        file->object->holds_lto = true;
    if (header.sh_type == SHT_SYMTAB)
        file->symbol_table = source;
    if (header.sh_type == SHT_DYNSYM)
        file->dynamic_symbols = source;
    if (strcmp(section.name, ".interp") == 0)
        file->object->is_shared = false;
    if (header.sh_type == SHT_SYMTAB_SHNDX)
        file->large_indexes = elf_getdata(source, NULL);
    return true;
}

static bool add_symbol(ElfFile *file, const GElf_Sym *entry, uint32_t large_index, size_t names)
{
    unsigned type = GELF_ST_TYPE(entry->st_info), binding = GELF_ST_BIND(entry->st_info);
    unsigned visibility = GELF_ST_VISIBILITY(entry->st_other);
    uint32_t small_index = entry->st_shndx < SHN_LORESERVE ? entry->st_shndx : 0;
    Symbol symbol = {.name = read_name(file, names, entry->st_name),
                     .section = entry->st_shndx == SHN_XINDEX ? large_index : small_index,
                     .offset = entry->st_value,
                     .size = entry->st_size,
                     .is_undefined = entry->st_shndx == SHN_UNDEF,
                     .is_global = binding != STB_LOCAL,
                     .is_weak = binding == STB_WEAK,
                     .is_data = type == STT_OBJECT || type == STT_TLS || type == STT_COMMON,
                     .is_function = type == STT_FUNC || type == STT_GNU_IFUNC,
                     .is_section = type == STT_SECTION,
                     .is_file = type == STT_FILE,
                     .is_thread_local = type == STT_TLS,
                     .is_hidden = visibility == STV_HIDDEN || visibility == STV_INTERNAL};
    if (symbol.section >= file->object->sections.count)
        return false;
    if (symbol.is_function && file->header.e_machine == EM_ARM)
        symbol.offset &= ~(uint64_t)1; /* That bit only says Thumb. */
    uint64_t room = file->object->sections.items[symbol.section].size;
    if (file->object->is_relocatable && symbol.is_data && symbol.section &&
        (symbol.offset > room || symbol.size > room - symbol.offset))
        return false;
    PUSH(file->object->symbols, symbol);
    return true;
}

static bool read_symbols(ElfFile *file, Elf_Scn *table)
{
    if (!table)
        return true;
    GElf_Shdr header;
    Elf_Data *data = elf_getdata(table, NULL);
    if (!data || !gelf_getshdr(table, &header))
        return false;
    GElf_Sym entry;
    Elf32_Word large_index = 0;
    bool is_dynamic = table == file->dynamic_symbols;
    for (int i = 0;
         gelf_getsymshndx(data, is_dynamic ? NULL : file->large_indexes, i, &entry, &large_index);
         i++) {
        if (!add_symbol(file, &entry, large_index, header.sh_link))
            return false;
        LAST(file->object->symbols).is_dynamic = is_dynamic;
    }
    return true;
}

static bool get_relocation(Elf_Data *data, int index, Relocation *relocation)
{
    GElf_Rela long_form = {0};
    GElf_Rel entry;
    if (data->d_type == ELF_T_RELA && gelf_getrela(data, index, &long_form))
        entry = (GElf_Rel){long_form.r_offset, long_form.r_info};
    else if (data->d_type != ELF_T_REL || !gelf_getrel(data, index, &entry))
        return false;
    *relocation = (Relocation){entry.r_offset, (uint32_t)GELF_R_SYM(entry.r_info),
                               (uint32_t)GELF_R_TYPE(entry.r_info), data->d_type == ELF_T_RELA,
                               (uint64_t)long_form.r_addend};
    return true;
}

static bool read_relocations(ElfFile *file, Elf_Scn *source)
{
    Object *object = file->object;
    GElf_Shdr header;
    if (!gelf_getshdr(source, &header) || (header.sh_type != SHT_REL && header.sh_type != SHT_RELA))
        return true;
    if (header.sh_info >= object->sections.count)
        return false;
    Section *patched = &object->sections.items[header.sh_info];
    if (!patched->is_loaded)
        return true;
    Elf_Data *data = elf_getdata(source, NULL);
    Relocation relocation;
    for (int i = 0; data && get_relocation(data, i, &relocation); i++) {
        if (relocation.symbol >= object->symbols.count)
            return false;
        PUSH(patched->relocations, relocation);
    }
    return data != NULL;
}

static int by_offset(const void *left, const void *right)
{
    const Relocation *a = left, *b = right;
    return a->offset != b->offset ? ORDER(a->offset, b->offset) : ORDER(a->symbol, b->symbol);
}

static bool read_contents(ElfFile *file)
{
    size_t count, names;
    if (elf_getshdrnum(file->elf, &count) != 0 || elf_getshdrstrndx(file->elf, &names) != 0 ||
        count == 0)
        return false;
    for (size_t i = 0; i < count; i++)
        if (!read_section(file, i, names))
            return false;
    if (!read_symbols(file, file->symbol_table))
        return false;
    if (!file->object->is_relocatable)
        return read_symbols(file, file->dynamic_symbols);
    for (size_t i = 1; i < count; i++)
        if (!read_relocations(file, elf_getscn(file->elf, i)))
            return false;
    EACH(section, file->object->sections)
        SORT(section->relocations, by_offset);
    return true;
}

bool is_bitcode(const void *bytes, size_t size)
{
    return size >= 4 && memcmp(bytes, "BC\xc0\xde", 4) == 0;
}

static const char *parse_file(char *image, size_t size, bool may_be_linked, Object *object)
{
    if (is_bitcode(image, size)) {
        object->holds_lto = true;
        return "it holds LLVM bitcode, not machine code";
    }
    if (size > INT_MAX)
        return "the object is larger than 2 GB";
    elf_version(EV_CURRENT);
    ElfFile file = {.elf = elf_memory(image, size),
                    .image = (const uint8_t *)image,
                    .size = size,
                    .object = object};
    const char *cause = "it is not an ELF object";
    if (gelf_getehdr(file.elf, &file.header) && (may_be_linked || file.header.e_type == ET_REL)) {
        object->is_relocatable = file.header.e_type == ET_REL;
        object->is_shared = file.header.e_type == ET_DYN;
        object->has_fixed_addresses = file.header.e_type == ET_EXEC;
        object->entry =
            file.header.e_entry - (file.header.e_machine == EM_ARM ? file.header.e_entry % 2 : 0);
        object->is_big_endian = file.header.e_ident[EI_DATA] == ELFDATA2MSB;
        bool is_small = file.header.e_machine == EM_AVR || file.header.e_machine == EM_MSP430;
        object->pointer_bytes = file.header.e_ident[EI_CLASS] == ELFCLASS64 ? 8 : is_small ? 2 : 4;
        cause = read_contents(&file) ? NULL : damaged;
        if (!cause && file.has_compact_relocations)
            cause = "it has compact relocations, which libelf cannot read; assemble without --crel";
    }
    elf_end(file.elf);
    return cause;
}

const char *object_parse(const void *bytes, size_t size, Object *object)
{
    *object = (Object){0};
    return parse_file(cp_arena_copy(&object->arena, bytes, size), size, false, object);
}

/* So that a huge array costs no memory unless it is looked at. */
static bool map_if_huge(const char *path, Object *object)
{
    enum { HUGE_BYTES = 64 << 20 };
    struct stat status;
    int descriptor = stat(path, &status) == 0 && status.st_size > HUGE_BYTES
                         ? open(path, O_RDONLY | O_CLOEXEC)
                         : -1;
    if (descriptor < 0)
        return false;
    void *mapping =
        mmap(NULL, (size_t)status.st_size, PROT_READ | PROT_WRITE, MAP_PRIVATE, descriptor, 0);
    close(descriptor);
    if (mapping != MAP_FAILED)
        *object = (Object){.mapping = mapping, .mapped_bytes = (size_t)status.st_size};
    return object->mapping != NULL;
}

static const char *read_file(const char *path, bool may_be_linked, Object *object)
{
    *object = (Object){0};
    if (map_if_huge(path, object))
        return parse_file(object->mapping, object->mapped_bytes, may_be_linked, object);
    Text contents = {0};
    const char *cause =
        file_read(path, &contents)
            ? parse_file(cp_arena_copy(&object->arena, contents.items, contents.count),
                         contents.count, may_be_linked, object)
            : strerror(errno);
    RELEASE(contents);
    return cause;
}

const char *object_read(const char *path, Object *object)
{
    return read_file(path, false, object);
}

const char *image_read(const char *path, Object *image)
{
    return read_file(path, true, image);
}

void object_free(Object *object)
{
    EACH(section, object->sections)
        RELEASE(section->relocations);
    RELEASE(object->sections);
    RELEASE(object->symbols);
    if (object->mapping)
        munmap(object->mapping, object->mapped_bytes);
    object->mapping = NULL;
    cp_arena_free(&object->arena);
}
