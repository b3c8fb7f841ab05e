#include "tool/object/archive.h"

#include "core/support/bits.h"
#include "core/support/numbers.h"
#include "tool/system/files.h"

#include <string.h>

enum { MAGIC_BYTES = 8, HEADER_BYTES = 60, NAME_BYTES = 16, SIZE_OFFSET = 48, SIZE_BYTES = 10 };
enum { INDEX_WORD_BYTES = 4 };

static const char magic[] = "!<arch>\n", thin_magic[] = "!<thin>\n";
static const char damaged[] = "the archive is damaged";

bool is_archive(Bytes contents)
{
    return contents.size >= MAGIC_BYTES && (memcmp(contents.bytes, magic, MAGIC_BYTES) == 0 ||
                                            memcmp(contents.bytes, thin_magic, MAGIC_BYTES) == 0);
}

bool is_thin_archive_file(const char *path)
{
    char start[MAGIC_BYTES];
    return file_read_start(path, start, sizeof start) == sizeof start &&
           memcmp(start, thin_magic, sizeof start) == 0;
}

static size_t number_in(const char *field, size_t size)
{
    char digits[NAME_BYTES + 1] = "";
    memcpy(digits, field, size);
    return strtoull(digits, NULL, 10);
}

/* A long name is "/" and its offset in the member "//". NULL if it is not there. */
static const char *member_name(const char *field, Bytes long_names, Arena *arena)
{
    Bytes rest = {field, NAME_BYTES};
    if (field[0] == '/') {
        size_t offset = number_in(field + 1, NAME_BYTES - 1);
        if (offset >= long_names.size)
            return NULL;
        rest = (Bytes){long_names.bytes + offset, long_names.size - offset};
    }
    const char *end =
        field[0] == '/' ? memmem(rest.bytes, rest.size, "/\n", 2) : memchr(field, '/', NAME_BYTES);
    return end ? cp_arena_copy(arena, rest.bytes, (size_t)(end - rest.bytes)) : NULL;
}

/* A count, the offset of a member for each symbol, and then their names. */
static bool read_index(Archive *archive, Bytes index, unsigned width, const Numbers *offsets)
{
    const uint8_t *words = (const uint8_t *)index.bytes;
    size_t count = index.size < width ? 0 : read_unit(words, width, true);
    if (count && count >= index.size / width)
        return false;
    for (size_t i = 0, at = (count + 1) * width; i < count; i++) {
        uint32_t offset = (uint32_t)read_unit(words + (i + 1) * width, width, true);
        const uint32_t *member = offsets->count ? bsearch(&offset, offsets->items, offsets->count,
                                                          sizeof offset, compare_numbers)
                                                : NULL;
        if (!member || !memchr(index.bytes + at, '\0', index.size - at))
            return false;
        PUSH(archive->symbols,
             (ArchiveSymbol){index.bytes + at, (uint32_t)(member - offsets->items)});
        at += strlen(index.bytes + at) + 1;
    }
    return true;
}

typedef struct {
    Bytes long_names, index;
    unsigned index_width;
    Numbers offsets; /* by member */
} Tables;

static bool read_members(Bytes contents, Archive *archive, Tables *tables, Arena *arena)
{
    for (size_t at = MAGIC_BYTES; at < contents.size; at += at % 2) {
        const char *header = contents.bytes + at;
        if (contents.size - at < HEADER_BYTES || memcmp(header + HEADER_BYTES - 2, "`\n", 2) != 0)
            return false;
        at += HEADER_BYTES;
        bool is_table = header[0] == '/' && (header[1] < '0' || header[1] > '9');
        Bytes data = {archive->is_thin && !is_table ? NULL : contents.bytes + at,
                      number_in(header + SIZE_OFFSET, SIZE_BYTES)};
        if (data.bytes && data.size > contents.size - at)
            return false;
        at += data.bytes ? data.size : 0;
        if (is_table && header[1] == '/') {
            tables->long_names = data;
        } else if (is_table) {
            tables->index = data;
            tables->index_width = header[1] == 'S' ? 2 * INDEX_WORD_BYTES : INDEX_WORD_BYTES;
        } else {
            PUSH(tables->offsets, (uint32_t)(header - contents.bytes));
            PUSH(archive->members,
                 (ArchiveMember){member_name(header, tables->long_names, arena), data});
            if (!LAST(archive->members).name)
                return false;
        }
    }
    return true;
}

const char *archive_parse(Bytes contents, Archive *archive, Arena *arena)
{
    *archive = (Archive){0};
    if (!is_archive(contents))
        return "it is not an archive";
    if (contents.size > INT32_MAX)
        return "the archive is larger than 2 GB";
    archive->is_thin = memcmp(contents.bytes, thin_magic, MAGIC_BYTES) == 0;
    Tables tables = {.index_width = INDEX_WORD_BYTES};
    bool is_whole = read_members(contents, archive, &tables, arena) &&
                    read_index(archive, tables.index, tables.index_width, &tables.offsets);
    RELEASE(tables.offsets);
    return is_whole ? NULL : damaged;
}

static void add_member(Text *out, const char *name, Bytes contents)
{
    text_printf(out, "%-16s%-12d%-6d%-6d%-8d%-10zu`\n", name, 0, 0, 0, 644, contents.size);
    if (!contents.bytes)
        return;
    text_append(out, contents.bytes, contents.size);
    text_append(out, "\n", contents.size % 2);
}

static void set_index_word(char *index, size_t position, size_t word)
{
    for (unsigned i = 0; i < INDEX_WORD_BYTES; i++)
        index[position * INDEX_WORD_BYTES + i] = (char)(word >> 8 * (INDEX_WORD_BYTES - 1 - i));
}

void archive_write(Text *out, const Archive *archive)
{
    assert(!out->count);
    Text index = {0}, names = {0};
    Numbers offsets = {0};
    Arena arena = {0};
    for (size_t i = 0; i <= archive->symbols.count; i++)
        text_append(&index, &(char[INDEX_WORD_BYTES]){0}, INDEX_WORD_BYTES);
    EACH(symbol, archive->symbols)
        text_append(&index, symbol->name, strlen(symbol->name) + 1);
    EACH(member, archive->members)
        text_printf(&names, "%s/\n", member->name);
    text_add(out, archive->is_thin ? thin_magic : magic);
    add_member(out, "/", (Bytes){index.items, index.count});
    add_member(out, "//", (Bytes){text_string(&names), names.count});
    size_t name_offset = 0;
    EACH(member, archive->members) {
        PUSH(offsets, (uint32_t)out->count);
        add_member(
            out, arena_printf(&arena, "/%zu", name_offset),
            (Bytes){archive->is_thin ? NULL : member->contents.bytes, member->contents.size});
        name_offset += strlen(member->name) + strlen("/\n");
    }
    char *words = out->items + MAGIC_BYTES + HEADER_BYTES;
    set_index_word(words, 0, archive->symbols.count);
    for (size_t i = 0; i < archive->symbols.count; i++)
        set_index_word(words, i + 1, offsets.items[archive->symbols.items[i].member]);
    RELEASE(index);
    RELEASE(names);
    RELEASE(offsets);
    cp_arena_free(&arena);
}

void archive_free(Archive *archive)
{
    RELEASE(archive->members);
    RELEASE(archive->symbols);
}
