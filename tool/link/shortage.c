#include "tool/link/shortage.h"

#include "tool/report/wording.h"

/* A failed ASSERT does not say how much is missing. */
enum { GUESSED_BYTES = 256, CAREFUL_ATTEMPTS = 2, GROWTH = 4, MOST_NAMES = 5 };

bool note_shortage(PackOptions *options, const Survey *survey)
{
    if (survey->overflows && !options->missing_bytes)
        options->missing_bytes = survey->missing_bytes ? survey->missing_bytes : GUESSED_BYTES;
    return survey->overflows || !options->packs_only_to_fit;
}

/* Padding can swallow a saving, and what overflows may not be flash. So after a few attempts the
 * figure grows quickly, until it takes all that there is. */
bool raise_shortage(PackOptions *options, const Program *program, const Relink *packed,
                    unsigned attempt)
{
    const Report *report = &program->result.report;
    if (packed->outcome != RELINK_OVERFLOWS || !program->result.has_reserve)
        return false;
    size_t saved = report->bytes_before - LESSER(report->bytes_after, report->bytes_before);
    size_t tried = GREATER(saved, options->missing_bytes);
    options->missing_bytes = packed->missing_bytes && attempt < CAREFUL_ATTEMPTS
                                 ? tried + packed->missing_bytes
                                 : tried * GROWTH;
    return true;
}

const char *describe_fit(const Survey *survey, const Report *report, Arena *arena)
{
    Ranking ranking = {0};
    Text text = {0};
    rank_arrays(report, true, &ranking);
    text_printf(&text, "%s ", survey->bench.command->output);
    if (survey->missing_bytes)
        text_printf(&text, "lacked %zu bytes, and ", survey->missing_bytes);
    text_printf(&text, "fits with %zu saved by packing ",
                report->bytes_before - LESSER(report->bytes_after, report->bytes_before));
    size_t packed = 0;
    EACH(array, ranking)
        if ((*array)->changed && packed++ < MOST_NAMES)
            text_printf(&text, "%s'%s'", packed > 1 ? ", " : "", (*array)->name);
    if (packed > MOST_NAMES)
        text_printf(&text, " and %zu more", packed - MOST_NAMES);
    if (report->reserve_bytes)
        text_printf(&text, "; about %zu bytes more are in reserve", report->reserve_bytes);
    else
        text_add(&text, "; no table is left in reserve");
    RELEASE(ranking);
    return text_finish(&text, arena);
}
