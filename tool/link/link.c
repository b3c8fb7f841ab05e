/* 1. Link once into a scratch file, to learn which objects are used and where they go (survey.h).
 * 2. Scan the units from their snapshots, keep those that give their objects again, add what the
 *    rest of the link does with them, and pack them as one program (program.h).
 * 3. Link in a mirror of the user's files: with the objects unedited, which must give the plain
 *    image, and then with the packed ones, which must differ only as planned (relink.h).
 * 4. Only then give that image its name (handover.h).
 *
 * If any step fails, the user's own command runs last. So the image and the files beside it always
 * come from one link, and the errors that are shown are the linker's own. */
#include "tool/link/link.h"

#include "tool/cli/messages.h"
#include "tool/link/handover.h"
#include "tool/link/telling.h"
#include "tool/system/cleanup.h"
#include "tool/system/guard.h"

#include <sys/wait.h>

typedef struct {
    Options *options;
    const CompilerCommand *given;
    LinkCommand command;
    Survey survey;
    Program program;
    Relink packed;
} Link;

/* The command's own link is stopped at once, by a flag that no linker knows. */
static void write_files_of_sources(const Link *link)
{
    if (!asks_for_files_of_sources(link->given))
        return;
    Words words = {0};
    ProcessResult result;
    words_add_all(&words, &link->options->compiler_words);
    PUSH(words, "-Wl,--constpack-stops-here");
    process_capture(&words, NULL, NULL, &result);
    process_result_free(&result);
    RELEASE(words);
}

/* Gives the cause of a failure. Saving nothing is none. */
static const char *try_packing(Link *link)
{
    PackOptions options = link->options->pack;
    options.estimate_more = wants_report(link->options);
    link->survey.bench.command = &link->command;
    const char *cause = link_command_prepare(&link->command, link->given, &link->options->arena);
    if (!cause)
        cause = survey_link(&link->survey, &link->command, link->options->compiler);
    if (!cause)
        cause = pack_program(&link->program, &link->survey, &options);
    if (!cause)
        cause = relink(&link->packed, &link->survey, &link->program, &options);
    if (!cause && link->packed.outcome != RELINK_NO_GAIN) {
        write_files_of_sources(link);
        cause = hand_over(&link->survey, &link->packed);
    }
    if (cause)
        link->packed.outcome = RELINK_NO_GAIN;
    return cause;
}

static int link_plainly(const Link *link)
{
    /* Left by an interrupted linker, half an image would pass for up to date. */
    cleanup_set_path(CLEANUP_OUTPUT, linked_output(link->given));
    int status = process_run(&link->options->compiler_words);
    cleanup_set_path(CLEANUP_OUTPUT, NULL);
    return status;
}

static int link_and_tell(void *context)
{
    Link *link = context;
    const char *cause = try_packing(link);
    int status = link->packed.outcome == RELINK_NO_GAIN
                     ? link_plainly(link)
                     : W_EXITCODE(link->packed.last.result.status, 0);
    tell_of_link(link->options, &link->survey, &link->program, &link->packed, cause, status == 0);
    trial_free(&link->packed.last);
    program_free(&link->program, &link->survey);
    survey_free(&link->survey);
    link_command_free(&link->command);
    return status;
}

int link_packed(Options *options, const CompilerCommand *given)
{
    Link link = {options, given, .packed.outcome = RELINK_NO_GAIN};
    int status;
    const char *death = run_guarded(link_and_tell, &link, &status);
    if (!death)
        return status;
    status = link_plainly(&link);
    forget_old_report(options);
    if (status == 0 && options->style.verbosity >= 0)
        show_note("%s is linked unpacked: packing it %s", linked_output(given), death);
    return status;
}
