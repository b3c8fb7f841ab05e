/* The units of a link, analysed and packed as one program. */
#ifndef CONSTPACK_LINK_PROGRAM_H
#define CONSTPACK_LINK_PROGRAM_H

#include "tool/driver/pack.h"
#include "tool/link/survey.h"

typedef struct {
    VECTOR(Unit) units;
    Numbers objects; /* by unit: its place among the link's objects */
    NameMap helpers; /* see PackOptions */
    PackResult result;
} Program;

/* An object whose snapshot does not give it becomes outside code. Gives the cause of a failure.
 * Either way, release with program_free, before the survey. */
const char *pack_program(Program *program, Survey *survey, const PackOptions *given);
/* NULL if the object stays as it is. */
const PackOutput *packed_output(const Program *program, const LinkObject *object);
void program_free(Program *program, const Survey *survey);

#endif
