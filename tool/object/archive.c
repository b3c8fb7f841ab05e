#include "tool/object/archive.h"

#include <string.h>

enum { MAGIC_BYTES = 8, HEADER_BYTES = 60, NAME_BYTES = 16, SIZE_OFFSET = 48, SIZE_BYTES = 10 };

static const char magic[] = "!<arch>\n", thin_magic[] = "!<thin>\n";
static const char damaged[] = "the archive is damaged";

bool is_archive(Bytes contents)
{
    return contents.size >= MAGIC_BYTES && (memcmp(contents.bytes, magic, MAGIC_BYTES) == 0 ||
                                            memcmp(contents.bytes, thin_magic, MAGIC_BYTES) == 0);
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

const char *archive_parse(Bytes contents, ArchiveMembers *members, Arena *arena)
{
    if (!is_archive(contents))
        return "it is not an archive";
    bool is_thin = memcmp(contents.bytes, thin_magic, MAGIC_BYTES) == 0;
    Bytes long_names = {0};
    for (size_t at = MAGIC_BYTES; at < contents.size; at += at % 2) {
        const char *header = contents.bytes + at;
        if (contents.size - at < HEADER_BYTES || memcmp(header + HEADER_BYTES - 2, "`\n", 2) != 0)
            return damaged;
        at += HEADER_BYTES;
        bool is_table = header[0] == '/' && (header[1] < '0' || header[1] > '9');
        Bytes data = {contents.bytes + at, number_in(header + SIZE_OFFSET, SIZE_BYTES)};
        if (is_thin && !is_table)
            data = (Bytes){0};
        if (data.size > contents.size - at)
            return damaged;
        at += data.size;
        if (is_table) {
            long_names = header[1] == '/' ? data : long_names;
            continue;
        }
        const char *name = member_name(header, long_names, arena);
        if (!name)
            return damaged;
        PUSH(*members, (ArchiveMember){name, data});
    }
    return NULL;
}

static void add_member(Text *out, const char *name, Bytes contents)
{
    text_printf(out, "%-16s%-12d%-6d%-6d%-8d%-10zu`\n", name, 0, 0, 0, 644, contents.size);
    text_append(out, contents.bytes, contents.size);
    text_append(out, "\n", contents.size % 2);
}

void archive_write(Text *out, const ArchiveMembers *members)
{
    Text names = {0};
    Arena arena = {0};
    EACH(member, *members)
        text_printf(&names, "%s/\n", member->name);
    text_add(out, magic);
    add_member(out, "//", (Bytes){names.items, names.count});
    size_t offset = 0;
    EACH(member, *members) {
        add_member(out, arena_printf(&arena, "/%zu", offset), member->contents);
        offset += strlen(member->name) + strlen("/\n");
    }
    RELEASE(names);
    cp_arena_free(&arena);
}
