/* 1. Link once into a scratch file, to learn which objects are used and where they go (survey.h).
 * 2. Scan the units from their snapshots, keep those that give their objects again, add what the
 *    rest of the link does with them, and pack them as one program (program.h).
 * 3. Link in a mirror of the user's files: with the objects unedited, which must give the plain
 *    image, and then with the packed ones, which must differ only as planned (relink.h).
 * 4. If an earlier pass's addresses are built in, see that they still hold (passes.h).
 * 5. Only then give that image its name (handover.h).
 *
 * If any step fails, the user's own command runs last. So the image and the files beside it always
 * come from one link, and the errors that are shown are the linker's own. */
#include "tool/link/link.h"

#include "tool/cli/messages.h"
#include "tool/link/handover.h"
#include "tool/link/parts.h"
#include "tool/link/passes.h"
#include "tool/link/shortage.h"
#include "tool/link/stack_usage.h"
#include "tool/link/telling.h"
#include "tool/system/cleanup.h"
#include "tool/system/guard.h"

#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    Options *options;
    const CompilerCommand *given;
    PackOptions pack;
    History history;
    EarlierPass earlier;
    LinkCommand command;
    Survey survey;
    Program program;
    Relink packed;
    bool follows_earlier; /* the attempt leaves alone what is new in this pass */
    const char *death;    /* of the process that tried to pack; then this one only links */
    bool is_deferred;     /* to the link that will take this one's object */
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
    link->survey.bench.command = &link->command;
    const char *cause = link_command_prepare(&link->command, link->given, &link->options->arena);
    if (!cause)
        cause = survey_link(&link->survey, &link->command, link->options->compiler);
    cause = cause ? cause : link->death;
    link->is_deferred = !cause && can_be_split_later(&link->survey, &link->pack);
    if (cause || link->is_deferred)
        return cause;
    if (!note_shortage(&link->pack, &link->survey))
        return "it fits as it is";
    if (link->follows_earlier)
        leave_new_objects_alone(&link->earlier, &link->survey);
    cause = pack_program(&link->program, &link->survey, &link->pack);
    if (!cause)
        cause = relink(&link->packed, &link->survey, &link->program, &link->pack);
    if (cause)
        link->packed.outcome = RELINK_NO_GAIN;
    return cause;
}

static void forget_attempt(Link *link)
{
    relink_free(&link->packed);
    program_free(&link->program, &link->survey);
    survey_free(&link->survey);
    link_command_free(&link->command);
    link->survey = (Survey){0};
    link->program = (Program){0};
}

static const char *pack_until_it_fits(Link *link)
{
    const char *cause = try_packing(link);
    for (unsigned i = 0; raise_shortage(&link->pack, &link->program, &link->packed, i); i++) {
        forget_attempt(link);
        cause = try_packing(link);
    }
    return cause;
}

/* With its symbols, even if the user's words strip it. NULL if there is none that runs. */
static const Object *chosen_image(const Link *link)
{
    const Object *plain = &link->survey.plain.image;
    if (link->packed.outcome == RELINK_CHECKED && !plain->is_relocatable)
        return link->packed.checked.path ? &link->packed.checked.image : &link->packed.last.image;
    return plain->symbols.count && !plain->is_relocatable && !link->survey.overflows ? plain : NULL;
}

static const char *find_moved_address(const Link *link)
{
    const Object *image = chosen_image(link);
    return image ? find_broken_address(&link->earlier, image, &link->options->arena) : NULL;
}

static const char *pack_again(Link *link, bool follows_earlier)
{
    forget_attempt(link);
    link->follows_earlier = follows_earlier;
    return pack_until_it_fits(link);
}

static const char *pack_like_earlier_pass(Link *link)
{
    const char *cause = pack_until_it_fits(link);
    link->earlier = find_earlier_pass(&link->history, &link->survey);
    if (find_moved_address(link))
        cause = pack_again(link, true);
    const char *moved = link->packed.outcome == RELINK_CHECKED ? find_moved_address(link) : NULL;
    if (moved) {
        link->packed.outcome = RELINK_NO_GAIN;
        cause = arena_printf(&link->options->arena, "it holds %s, which would change", moved);
    }
    /* A doubt may cost bytes, but never the link. */
    bool is_lost = link->follows_earlier && (!chosen_image(link) || find_moved_address(link));
    return is_lost && link->earlier.is_in_doubt ? pack_again(link, false) : cause;
}

static int link_plainly(const Link *link)
{
    /* Left by an interrupted linker, half an image would pass for up to date. */
    cleanup_set_path(CLEANUP_OUTPUT, linked_output(link->given));
    int status = process_run(&link->options->compiler_words);
    cleanup_set_path(CLEANUP_OUTPUT, NULL);
    return status;
}

static void tell(Link *link, const char *cause, bool is_linked)
{
    if (!link->is_deferred)
        tell_of_link(link->options, &link->survey, &link->program, &link->packed, cause, is_linked);
    else if (link->options->style.verbosity > 0)
        show_note("%s is a partial link, and is packed by the link that takes it",
                  link->command.output);
}

static int deliver(Link *link, const char *cause)
{
    if (link->packed.outcome != RELINK_NO_GAIN) {
        write_files_of_sources(link);
        cause = hand_over(&link->survey, &link->packed);
    }
    if (cause)
        link->packed.outcome = RELINK_NO_GAIN;
    const char *moved = find_moved_address(link);
    if (moved && !link->earlier.is_in_doubt) {
        unlink(linked_output(link->given));
        forget_old_report(link->options);
        show_error("%s cannot be linked: it holds %s, which would change. Use --exclude for the "
                   "tables that differ between the passes, and link both again. If the number is "
                   "there by chance, set CONSTPACK_CACHE_MB=0",
                   linked_output(link->given), moved);
        return W_EXITCODE(STATUS_FAILED, 0);
    }
    int status = link->packed.outcome == RELINK_NO_GAIN
                     ? link_plainly(link)
                     : W_EXITCODE(link->packed.last.result.status, 0);
    if (status == 0 && chosen_image(link))
        history_add(&link->survey, chosen_image(link), link->pack.cache);
    if (status == 0 && !link->is_deferred)
        update_stack_usage(&link->survey, &link->program, link->packed.outcome == RELINK_CHECKED);
    if (status == 0 && moved && link->options->style.verbosity >= 0)
        show_note("%s has a number that equals %s. If it was taken from there, it no longer holds",
                  linked_output(link->given), moved);
    if (!link->death)
        tell(link, cause, status == 0);
    return status;
}

static int link_and_tell(void *context)
{
    Link *link = context;
    Cache cache;
    link->pack.cache = cache_open(&cache) ? &cache : NULL;
    link->pack.estimate_more = wants_report(link->options);
    history_read(&link->history, link->pack.cache);
    int status = deliver(link, pack_like_earlier_pass(link));
    forget_attempt(link);
    RELEASE(link->earlier.carried);
    history_free(&link->history);
    cache_close(&cache);
    return status;
}

int link_packed(Options *options, const CompilerCommand *given)
{
    Link link = {options, given, options->pack, .packed.outcome = RELINK_NO_GAIN};
    int status;
    link.death = run_guarded(link_and_tell, &link, &status);
    if (!link.death)
        return status;
    /* The plain image too must agree with an earlier pass, and with the files of stack usage. */
    if (run_guarded(link_and_tell, &link, &status))
        status = link_plainly(&link);
    forget_old_report(options);
    if (status == 0 && options->style.verbosity >= 0)
        show_note("%s is linked unpacked: packing it %s", linked_output(given), link.death);
    return status;
}
