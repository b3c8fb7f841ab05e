#include "tool/object/attachment.h"

#include "core/support/bits.h"
#include "tool/object/editing.h"

#include <string.h>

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

static bool add_attachment(Elf *elf, const void *context, Arena *arena)
{
    (void)arena;
    const Text *attachment = context;
    return add_excluded_section(elf, section_name, (Bytes){attachment->items, attachment->count});
}

const char *attach(Text *contents, const Text *attachment, Arena *arena)
{
    if (is_bitcode(contents->items, contents->count)) {
        attach_to_bitcode(contents, attachment);
        return NULL;
    }
    return edit_object(contents, add_attachment, attachment, arena);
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

Bytes bitcode_without_attachment(Bytes contents)
{
    Bytes attached = find_in_bitcode(contents);
    if (attached.bytes)
        contents.size = (size_t)(attached.bytes - contents.bytes) - 2 * WORD_BYTES;
    return contents;
}
