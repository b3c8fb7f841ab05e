#include "tool/object/interface.h"

#include "tool/object/code_digest.h"
#include "tool/object/editing.h"

#include <string.h>

enum { SECTION_TYPE_ADDRSIG = 0x6fff4c03 };

typedef struct {
    const Object *original;
    const NameMap *provided;
} Interface;

typedef struct {
    Elf *elf;
    Elf_Scn *table;
    GElf_Shdr header;
    VECTOR(GElf_Sym) old, new;
    NameMap globals; /* a name -> 1 + its index in `old` */
    uint32_t
        *numbers; /* by index in `old`: that in `new`, or 0 for a global that is not yet there */
    Text added_names;
    size_t names_size, lost_section;
} SymbolTable;

static bool read_table(SymbolTable *symbols)
{
    GElf_Shdr header;
    for (Elf_Scn *section = NULL; (section = elf_nextscn(symbols->elf, section));) {
        if (!gelf_getshdr(section, &header) || header.sh_type == SHT_SYMTAB_SHNDX)
            return false;
        if (header.sh_type == SHT_SYMTAB) {
            symbols->table = section;
            symbols->header = header;
        }
    }
    if (!symbols->table ||
        !gelf_getshdr(elf_getscn(symbols->elf, symbols->header.sh_link), &header))
        return false;
    symbols->names_size = header.sh_size;
    GElf_Sym entry;
    for (int i = 0; gelf_getsym(elf_getdata(symbols->table, NULL), i, &entry); i++) {
        const char *name = elf_strptr(symbols->elf, symbols->header.sh_link, entry.st_name);
        PUSH(symbols->old, entry);
        if (name && GELF_ST_BIND(entry.st_info) != STB_LOCAL)
            *name_map_at(&symbols->globals, name, strlen(name)) = (uint32_t)i + 1;
    }
    return symbols->header.sh_info <= symbols->old.count;
}

static void keep_symbol(SymbolTable *symbols, uint32_t number)
{
    symbols->numbers[number] = (uint32_t)symbols->new.count;
    PUSH(symbols->new, symbols->old.items[number]);
}

static void add_lost_symbol(SymbolTable *symbols, const Symbol *lost)
{
    unsigned type = lost->is_thread_local ? STT_TLS : STT_NOTYPE;
    PUSH(symbols->new,
         (GElf_Sym){.st_name = (GElf_Word)(symbols->names_size + symbols->added_names.count),
                    .st_info = GELF_ST_INFO(lost->is_weak ? STB_WEAK : STB_GLOBAL, type),
                    .st_shndx = lost->is_undefined ? SHN_UNDEF : (uint16_t)symbols->lost_section});
    text_append(&symbols->added_names, lost->name, strlen(lost->name) + 1);
}

static void arrange(SymbolTable *symbols, const Interface *interface)
{
    for (uint32_t i = 0; i < symbols->header.sh_info; i++)
        keep_symbol(symbols, i);
    EACH(symbol, interface->original->symbols) {
        uint32_t number = name_map_get(&symbols->globals, symbol->name, strlen(symbol->name));
        if (symbol->is_global && number)
            keep_symbol(symbols, number - 1);
        else if (symbol->is_global)
            add_lost_symbol(symbols, symbol);
    }
    for (uint32_t i = symbols->header.sh_info; i < symbols->old.count; i++) {
        GElf_Sym *entry = &symbols->old.items[i];
        const char *name = elf_strptr(symbols->elf, symbols->header.sh_link, entry->st_name);
        if (symbols->numbers[i])
            continue;
        if (entry->st_shndx == SHN_UNDEF && name &&
            name_map_get(interface->provided, name, strlen(name)))
            entry->st_info = GELF_ST_INFO(STB_WEAK, GELF_ST_TYPE(entry->st_info));
        keep_symbol(symbols, i);
    }
}

static bool write_table(SymbolTable *symbols, Arena *arena)
{
    Elf_Data *data = elf_getdata(symbols->table, NULL);
    data->d_size = gelf_fsize(symbols->elf, ELF_T_SYM, symbols->new.count, EV_CURRENT);
    data->d_buf = cp_arena_allocate(arena, 1, data->d_size);
    bool is_written = true;
    for (size_t i = 0; i < symbols->new.count; i++)
        is_written &= gelf_update_sym(data, (int)i, &symbols->new.items[i]) != 0;
    size_t size = symbols->added_names.count;
    return is_written &&
           append_to_section(elf_getscn(symbols->elf, symbols->header.sh_link),
                             (Bytes){text_finish(&symbols->added_names, arena), size});
}

static uint32_t renumbered(const SymbolTable *symbols, uint64_t number)
{
    assert(number < symbols->old.count);
    return symbols->numbers[number];
}

static GElf_Xword with_new_symbol(const SymbolTable *symbols, GElf_Xword info)
{
    return GELF_R_INFO(renumbered(symbols, GELF_R_SYM(info)), GELF_R_TYPE(info));
}

static void renumber_relocations(const SymbolTable *symbols, Elf_Data *data)
{
    GElf_Rela long_form;
    GElf_Rel entry;
    for (int i = 0; data->d_type == ELF_T_RELA && gelf_getrela(data, i, &long_form); i++) {
        long_form.r_info = with_new_symbol(symbols, long_form.r_info);
        gelf_update_rela(data, i, &long_form);
    }
    for (int i = 0; data->d_type == ELF_T_REL && gelf_getrel(data, i, &entry); i++) {
        entry.r_info = with_new_symbol(symbols, entry.r_info);
        gelf_update_rel(data, i, &entry);
    }
}

/* clang lists the symbols whose addresses matter, as numbers of seven bits to a byte. */
static void renumber_significant(const SymbolTable *symbols, Elf_Data *data, Arena *arena)
{
    Text list = {0};
    const uint8_t *bytes = data->d_buf;
    for (size_t at = 0; at < data->d_size;) {
        uint64_t number = 0;
        unsigned shift = 0;
        do
            number |= (uint64_t)(bytes[at] & 127) << 7 * shift++;
        while (bytes[at++] > 127 && at < data->d_size);
        number = renumbered(symbols, number);
        do
            text_append(&list, &(uint8_t){(number & 127) | (number > 127 ? 128 : 0)}, 1);
        while (number >>= 7);
    }
    data->d_size = list.count;
    data->d_buf = text_finish(&list, arena);
}

/* False if a section of an unknown kind holds numbers of symbols. */
static bool renumber_users(const SymbolTable *symbols, Arena *arena)
{
    for (Elf_Scn *section = NULL; (section = elf_nextscn(symbols->elf, section));) {
        GElf_Shdr header;
        Elf_Data *data = elf_getdata(section, NULL);
        if (!gelf_getshdr(section, &header))
            return false;
        if (header.sh_link != elf_ndxscn(symbols->table) || !data)
            continue;
        if (header.sh_type == SHT_REL || header.sh_type == SHT_RELA)
            renumber_relocations(symbols, data);
        else if (header.sh_type == SECTION_TYPE_ADDRSIG)
            renumber_significant(symbols, data, arena);
        else if (header.sh_type == SHT_GROUP)
            header.sh_info = renumbered(symbols, header.sh_info);
        else if (!(header.sh_flags & SHF_EXCLUDE))
            return false;
        gelf_update_shdr(section, &header);
    }
    return true;
}

static bool edit_symbols(Elf *elf, const void *context, Arena *arena)
{
    SymbolTable symbols = {.elf = elf};
    bool is_done = read_table(&symbols);
    symbols.numbers = NEW(uint32_t, symbols.old.count);
    /* Where one table holds the names of both symbols and sections, those of symbols go first. */
    if (is_done && elf_getshdrnum(elf, &symbols.lost_section) == 0)
        arrange(&symbols, context);
    is_done =
        symbols.new.count &&symbols.lost_section <
            SHN_LORESERVE &&renumber_users(&symbols, arena) &&
        write_table(&symbols, arena) &&
        add_excluded_section(elf, ".constpack.packed", (Bytes){"", 1}) == symbols.lost_section;
    RELEASE(symbols.old);
    RELEASE(symbols.new);
    RELEASE(symbols.added_names);
    name_map_free(&symbols.globals);
    free(symbols.numbers);
    return is_done;
}

static const char *read_sections(const Text *contents, Digest *digest)
{
    Object object;
    const char *cause = object_parse(contents->items, contents->count, &object);
    if (!cause)
        *digest = digest_of_sections(&object);
    object_free(&object);
    return cause;
}

const char *restore_interface(Text *contents, const Object *original, const NameMap *provided,
                              Arena *arena)
{
    Digest before, after;
    const char *cause = read_sections(contents, &before);
    if (!cause)
        cause = edit_object(contents, edit_symbols, &(Interface){original, provided}, arena);
    if (!cause)
        cause = read_sections(contents, &after);
    if (!cause && memcmp(&before, &after, sizeof after) != 0)
        cause = "its code changed when its symbols were put in order";
    return cause;
}
