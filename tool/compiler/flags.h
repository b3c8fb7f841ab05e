/* What the flags of gcc and clang do, as far as constpack must know. */
#ifndef CONSTPACK_COMPILER_FLAGS_H
#define CONSTPACK_COMPILER_FLAGS_H

#include <stdbool.h>

typedef enum {
    FLAG_COMPILES,     /* it shapes the object; so does any unknown flag */
    FLAG_PREPROCESSES, /* it has no use once the source is preprocessed */
    FLAG_DROPPED,      /* dependencies, chatter and linking: for the user's own command only */
    FLAG_SIDE_OUTPUT,  /* it writes a file that describes the object */
    FLAG_PROFILES,
    FLAG_OBJECT_ONLY,
    FLAG_STOPS_EARLY,
    FLAG_OUTPUT,
    FLAG_LANGUAGE
} FlagRole;

typedef struct {
    FlagRole role;
    bool takes_next_word;
    const char *attached_value; /* what follows the flag's name in the same word */
} Flag;

Flag flag_describe(const char *word);

#endif
