/* A first link, into a scratch file, which tells what the linker really uses and where it goes. */
#ifndef CONSTPACK_LINK_SURVEY_H
#define CONSTPACK_LINK_SURVEY_H

#include "tool/link/command.h"
#include "tool/object/object.h"

typedef struct {
    Object image;       /* with all its symbols */
    Words loaded;       /* lines of the linker's trace: FILE, ARCHIVE(MEMBER) or (ARCHIVE)MEMBER */
    Text scripts;       /* the text of every linker script */
    Words linker_words; /* all that the driver gave the linker, also from its specs */
    bool overflows;     /* the link failed for want of room, and the image was forced */

} Survey;

/* Gives the cause of a failure. Either way, release with survey_free. */
const char *survey_link(Survey *survey, const LinkCommand *command);
void survey_free(Survey *survey);

#endif
