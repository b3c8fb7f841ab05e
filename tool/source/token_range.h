/* Places in a preprocessed file, by the numbers of its tokens. */
#ifndef CONSTPACK_SOURCE_TOKEN_RANGE_H
#define CONSTPACK_SOURCE_TOKEN_RANGE_H

#include <stdint.h>

#define NO_TOKEN UINT32_MAX

/* Both ends are included. */
typedef struct {
    uint32_t first, last;
} TokenRange;

static inline TokenRange one_token(uint32_t token)
{
    return (TokenRange){token, token};
}

#endif
