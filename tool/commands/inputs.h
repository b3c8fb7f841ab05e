/* The files to work on and how each is compiled, from the command line or a database. */
#ifndef CONSTPACK_COMMANDS_INPUTS_H
#define CONSTPACK_COMMANDS_INPUTS_H

#include "tool/cli/options.h"

typedef struct {
    Compilation compilation;
    const char *path; /* the source, as seen from the current folder */
    /* Other commands that compile the same file to a different program. */
    VECTOR(Compilation) rivals;
} Input;

typedef VECTOR(Input) Inputs;

/* Each file appears once. Gives an exit status, having printed any error. Either way, release
 * with inputs_free. */
int inputs_gather(Options *options, Inputs *inputs);
void inputs_free(Inputs *inputs);

#endif
