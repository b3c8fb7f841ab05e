/* Stored forms. One function describes a form by calling these for each field; it then both writes
 * and reads, so the two cannot drift apart. Numbers take seven bits to a byte, lowest first, which
 * makes a form the same on every machine. */
#ifndef CONSTPACK_CORE_SUPPORT_CODEC_H
#define CONSTPACK_CORE_SUPPORT_CODEC_H

#include "core/support/text.h"

#include <stdint.h>

typedef struct {
    Text *out;            /* NULL when reading */
    const char *at, *end; /* what is still to be read */
    bool is_damaged;      /* from then on, every field reads as 0 */
} Codec;

static inline Codec codec_reading(const void *bytes, size_t size)
{
    return (Codec){NULL, bytes, (const char *)bytes + size, false};
}

/* Writes `value`, or reads one. Gives it back. One above `most` is damage. */
uint64_t code_number(Codec *codec, uint64_t value, uint64_t most);
int64_t code_signed(Codec *codec, int64_t value);
void code_bytes(Codec *codec, void *bytes, size_t size);
/* The number of items in a list, each of which takes at least a byte. */
size_t code_count(Codec *codec, size_t count);
void code_text(Codec *codec, Text *text);
/* The string may be NULL. One that is read goes into the arena. */
void code_string(Codec *codec, const char **string, Arena *arena);
void code_require(Codec *codec, bool condition);
/* Whether all was read, and found sound. */
bool codec_succeeded(const Codec *codec);

#define CODE_UP_TO(codec, field, most)                                                             \
    ((field) = (__typeof__(field))code_number(codec, field, most))
/* For a field of an unsigned type. */
#define CODE(codec, field) CODE_UP_TO(codec, field, (__typeof__(field))-1)

/* Codes the length of a vector. When reading, it gets so many zeroed items, and one to spare. */
#define CODE_LENGTH(codec, vector)                                                                 \
    ((vector).count = code_count(codec, (vector).count),                                           \
     (codec)->out                                                                                  \
         ? (void)0                                                                                 \
         : (void)((vector).capacity = (vector).count + 1,                                          \
                  (vector).items = cp_allocate((vector).capacity, sizeof *(vector).items)))

/* Puts a format's name, its version and a digest around the bytes. */
void seal(Text *out, const char *format, unsigned version, const Text *contents);
/* A codec that reads what was sealed. It is damaged from the start if the format, the version or
 * the digest differs. */
Codec unseal(const char *format, unsigned version, const void *bytes, size_t size);

#endif
