#include "core/support/codec.h"

#include "core/support/digest.h"

#include <string.h>

void code_require(Codec *codec, bool condition)
{
    assert(condition || !codec->out);
    codec->is_damaged |= !condition;
}

static void write_number(Text *out, uint64_t value)
{
    RESERVE(*out, out->count + sizeof value + 3);
    for (; value > 0x7f; value >>= 7)
        out->items[out->count++] = (char)(value | 0x80);
    out->items[out->count++] = (char)value;
    out->items[out->count] = '\0';
}

static uint64_t read_number(Codec *codec)
{
    uint64_t value = 0;
    for (unsigned shift = 0; shift < 64 && codec->at < codec->end; shift += 7) {
        unsigned char byte = (unsigned char)*codec->at++;
        value |= (uint64_t)(byte & 0x7f) << shift;
        if (byte < 0x80)
            return value;
    }
    codec->is_damaged = true;
    return 0;
}

uint64_t code_number(Codec *codec, uint64_t value, uint64_t most)
{
    if (codec->out)
        write_number(codec->out, value);
    else
        value = read_number(codec);
    code_require(codec, value <= most);
    return codec->is_damaged ? 0 : value;
}

/* The sign goes into the lowest bit, so that small negative numbers stay short. */
int64_t code_signed(Codec *codec, int64_t value)
{
    uint64_t folded = value < 0 ? ~((uint64_t)value << 1) : (uint64_t)value << 1;
    folded = code_number(codec, folded, UINT64_MAX);
    return (int64_t)(folded & 1 ? ~(folded >> 1) : folded >> 1);
}

void code_bytes(Codec *codec, void *bytes, size_t size)
{
    if (codec->out) {
        text_append(codec->out, bytes, size);
        return;
    }
    code_require(codec, size <= (size_t)(codec->end - codec->at));
    if (codec->is_damaged || !size)
        return;
    memcpy(bytes, codec->at, size);
    codec->at += size;
}

size_t code_count(Codec *codec, size_t count)
{
    return code_number(codec, count, codec->out ? SIZE_MAX : (size_t)(codec->end - codec->at));
}

void code_text(Codec *codec, Text *text)
{
    CODE_LENGTH(codec, *text);
    code_bytes(codec, text->items, text->count);
}

void code_string(Codec *codec, const char **string, Arena *arena)
{
    size_t size = code_count(codec, codec->out && *string ? strlen(*string) + 1 : 0);
    if (!codec->out)
        *string = size ? ARENA_NEW(arena, char, size) : NULL;
    if (size)
        code_bytes(codec, (char *)*string, size - 1);
}

bool codec_succeeded(const Codec *codec)
{
    return !codec->is_damaged && codec->at == codec->end;
}

static void add_heading(Text *out, const char *format, unsigned version)
{
    text_printf(out, "constpack %s %u\n", format, version);
}

void seal(Text *out, const char *format, unsigned version, const Text *contents)
{
    Digest digest = digest_of(text_string(contents), contents->count);
    add_heading(out, format, version);
    text_append(out, &digest, sizeof digest);
    text_append(out, contents->items, contents->count);
}

Codec unseal(const char *format, unsigned version, const void *bytes, size_t size)
{
    Text heading = {0};
    add_heading(&heading, format, version);
    Codec codec = codec_reading(bytes, size);
    code_require(&codec, size >= heading.count + sizeof(Digest) &&
                             memcmp(bytes, heading.items, heading.count) == 0);
    if (!codec.is_damaged) {
        const char *claimed = codec.at + heading.count;
        codec.at = claimed + sizeof(Digest);
        Digest digest = digest_of(codec.at, (size_t)(codec.end - codec.at));
        code_require(&codec, memcmp(claimed, &digest, sizeof digest) == 0);
    }
    RELEASE(heading);
    return codec;
}
