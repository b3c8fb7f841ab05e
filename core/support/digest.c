#include "core/support/digest.h"

#include <sodium.h>

Digest digest_of(const void *bytes, size_t size)
{
    Digest digest;
    if (sodium_init() < 0 ||
        crypto_generichash(digest.bytes, sizeof digest.bytes, bytes, size, NULL, 0) != 0)
        abort();
    return digest;
}

const char *digest_spelling(const Digest *digest, Arena *arena)
{
    size_t size = 2 * sizeof digest->bytes + 1;
    return sodium_bin2hex(ARENA_NEW(arena, char, size), size, digest->bytes, sizeof digest->bytes);
}
