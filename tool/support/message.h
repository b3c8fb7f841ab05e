/* Flat data on its way from a worker to its parent, which is the same program. */
#ifndef CONSTPACK_MESSAGE_H
#define CONSTPACK_MESSAGE_H

#include "rewrite/text.h"

#include <string.h>

#define SEND_VALUE(message, value) text_append(message, &(value), sizeof(value))
#define SEND_VECTOR(message, vector)                                                               \
    (SEND_VALUE(message, (vector).count),                                                          \
     text_append(message, (vector).items, (vector).count * sizeof *(vector).items))

/* `cursor` is a `const char **` into the message. */
static inline void receive_bytes(const char **cursor, void *bytes, size_t size)
{
    memcpy(bytes, *cursor, size);
    *cursor += size;
}

#define RECEIVE_VALUE(cursor, value) receive_bytes(cursor, &(value), sizeof(value))
/* Leaves room for one more item, such as the NUL of a Text. */
#define RECEIVE_VECTOR(cursor, vector)                                                             \
    (RECEIVE_VALUE(cursor, (vector).count), RESERVE(vector, (vector).count + 1),                   \
     receive_bytes(cursor, (vector).items, (vector).count * sizeof *(vector).items),               \
     memset((vector).items + (vector).count, 0, sizeof *(vector).items))

#endif
