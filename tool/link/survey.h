/* The user's own link, into a scratch file, and all that can be learned from it. */
#ifndef CONSTPACK_LINK_SURVEY_H
#define CONSTPACK_LINK_SURVEY_H

#include "tool/link/layout.h"

typedef struct {
    Bench bench;
    Words linker_words;
    Script script;
    Trial plain;
    bool overflows;       /* the link failed for want of room, and the image was forced */
    size_t missing_bytes; /* by so many; 0 if the linker does not say */
    Words full_regions;   /* those that had to be widened for it, in the mirror's scripts */
    Trust trust;
    LinkInputs inputs;
    Layout layout;
    /* By the name that a symbol of the image has in C: its key in `symbols`. */
    NameMap symbol_keys;
    Adjacency symbols;
} Survey;

/* `compiler` is that of --cc, or NULL. Gives the cause of a failure. Either way, release with
 * survey_free. */
const char *survey_link(Survey *survey, const LinkCommand *command, const char *compiler);
void survey_free(Survey *survey);

typedef VECTOR(const Piece *) PieceList;

/* Adds the pieces of the image that may hold a symbol of the object's machine code. There are none
 * if it was dropped, or if LTO inlined it everywhere. */
void find_pieces(const Survey *survey, const LinkObject *object, const Symbol *symbol,
                 PieceList *pieces);
/* Whether the link may have kept the code of that section. */
bool may_survive(const Survey *survey, const LinkObject *object, const Section *section);

#endif
