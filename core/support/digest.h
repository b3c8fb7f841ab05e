/* BLAKE2b, for bytes that are stored: unlike hash.h, it is safe to take equal digests for equal
 * contents. */
#ifndef CONSTPACK_CORE_SUPPORT_DIGEST_H
#define CONSTPACK_CORE_SUPPORT_DIGEST_H

#include "core/support/memory.h"

#include <stdint.h>

typedef struct {
    uint8_t bytes[20];
} Digest;

Digest digest_of(const void *bytes, size_t size);
const char *digest_spelling(const Digest *digest, Arena *arena);

#endif
