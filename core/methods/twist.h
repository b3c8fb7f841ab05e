/* Changes to a value that no line expresses, by which a guest may differ from its host. */
#ifndef CONSTPACK_CORE_METHODS_TWIST_H
#define CONSTPACK_CORE_METHODS_TWIST_H

#include "core/methods/encoding.h"

typedef enum {
    TWIST_NONE,
    TWIST_ROTATE, /* to the right, by `amount` bits */
    TWIST_BYTE_SWAP
} TwistKind;

typedef struct {
    TwistKind kind;
    unsigned amount;
} Twist;

/* The twists of values with so many bits are numbered from 0. False after the last. */
bool cp_nth_twist(unsigned number, unsigned bits, Twist *twist);
uint64_t cp_twisted(Twist twist, unsigned bits, uint64_t value);
Step cp_twist(Builder *builder, Twist twist, unsigned bits, Step value);

#endif
