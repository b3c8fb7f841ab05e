/* How one C file is compiled. */
#ifndef CONSTPACK_COMMAND_H
#define CONSTPACK_COMMAND_H

#include "rewrite/text.h"

typedef struct {
    const char *directory; /* where the compiler runs; NULL for the current folder */
    const char *source;    /* as the command spells it */
    Words launchers;       /* such as ccache or distcc; only for steps that make an object */
    const char *compiler;
    /* Response files expanded. Holds no input, -c, -o or -x, and no flag that writes or prints
     * something besides the object and diagnostics, such as -MD, -save-temps or -v. */
    Words flags;
} Compilation;

/* Adds to `kept` the flags that still apply once the source is preprocessed: no -D, -I, -include
 * and the like. */
void flags_after_preprocessing(const Words *flags, Words *kept);

#endif
