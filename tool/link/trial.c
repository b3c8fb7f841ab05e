#include "tool/link/trial.h"

#include "tool/compiler/linker_flags.h"
#include "tool/compiler/words.h"
#include "tool/system/files.h"
#include "tool/system/scratch.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

/* How many words from this one on would take symbols from the image, mix into trace and map, or
 * write a file that speaks of the trial. */
static size_t count_hindering(const LinkWords *words, size_t at)
{
    const char *word = words->items[at].text;
    if (words->items[at].kind != WORD_FOR_LINKER)
        return strcmp(word, "-s") == 0 || strcmp(word, "-t") == 0;
    if (is_linker_option(word,
                         "Ma|p y trace-s|ymbol retain-s|ymbols-file dependency-f|ile why-extract"))
        return strchr(word, '=') ? 1 : 2;
    return starts_with(word, "-y") || starts_with(word + strspn(word, "-"), "print-") ||
           is_linker_option(word, "s strip-a|ll x discard-a|ll M cre|f t trace verb|ose v V stats");
}

bool trial_omits_words(const LinkWords *words)
{
    for (size_t i = 0; i < words->count; i++)
        if (count_hindering(words, i))
            return true;
    return false;
}

const char *bench_open_mirror(Bench *bench)
{
    return bench->mirror.root || mirror_open(&bench->mirror)
               ? NULL
               : arena_printf(bench->command->arena, "cannot write to %s: %s", scratch_folder(),
                              strerror(errno));
}

static const char *scratch_path(Trial *trial, const char *name)
{
    return path_join(&trial->arena, scratch_folder(), name);
}

/* The first line that is more than a heading, such as "a.o: in function `f':". */
static const char *first_complaint(Trial *trial)
{
    Words lines = {0};
    split_lines(&trial->result.err, &lines, &trial->arena);
    const char *complaint = NULL;
    EACH(line, lines)
        if (!complaint && !ends_with(*line, ":") && !strstr(*line, "warning: "))
            complaint = *line;
    RELEASE(lines);
    return complaint ? complaint : "the linker failed";
}

static const char *link_and_read(Trial *trial, Bench *bench, const LinkWords *words, unsigned flags,
                                 const char *language)
{
    const char *output = bench->command->output, *temporary = scratch_path(trial, "temporary");
    LinkSite site;
    if (flags & TRIAL_IN_MIRROR) {
        site = (LinkSite){bench->mirror.directory, mirror_spelling(&bench->mirror, output)};
        trial->path = mirror_claim(&bench->mirror, output);
    } else {
        site = (LinkSite){NULL, path_join(&trial->arena, temporary, path_base_name(output))};
        trial->path = site.output;
    }
    if (!trial->path || !folders_make(temporary))
        return arena_printf(&trial->arena, "%s: %s", output, strerror(errno));
    const char *environment[] = {arena_printf(&trial->arena, "TMPDIR=%s", temporary), language,
                                 NULL};
    bool is_linked = run_link(bench->command, words, site, environment, &trial->result);
    mirror_hide(&bench->mirror, &trial->result.err);
    if (!is_linked && !((flags & TRIAL_FORCED) && file_identity(trial->path)))
        return first_complaint(trial);
    const char *cause = image_read(trial->path, &trial->image);
    return cause ? arena_printf(&trial->arena, "the image cannot be read: %s", cause) : NULL;
}

/* LTO puts its objects among the temporary files, or with -save-temps beside the output. */
static bool is_made_by_lto(Trial *trial, const Bench *bench, const char *line)
{
    return starts_with(line, scratch_path(trial, "temporary/")) ||
           (starts_with(path_base_name(line), path_base_name(bench->command->output)) &&
            (ends_with(line, ".ltrans.o") || ends_with(line, ".debug.temp.o")));
}

static const char *read_trace_line(Trial *trial, Bench *bench, const char *line, unsigned flags)
{
    const char *mode = strstr(line, ": mode ");
    if (starts_with(line, "trace: ") && !file_identity(line))
        line += strlen("trace: ");
    Text spelling = {0};
    text_add(&spelling, line);
    mirror_hide(&bench->mirror, &spelling);
    const char *real = text_finish(&spelling, &trial->arena);
    Load load = {is_made_by_lto(trial, bench, real) ? ORIGIN_LTO
                                                    : origin_number(&bench->origins, real),
                 false};
    /* Older linkers begin with "ld: mode avr5". */
    if (!load.origin && mode && !trial->loads.count && !strchr(mode + strlen(": mode "), ' '))
        return NULL;
    if (!load.origin)
        return arena_printf(&trial->arena, "the linker printed a line that is not understood: %s",
                            real);
    if ((flags & TRIAL_IN_MIRROR) && load.origin != ORIGIN_LTO) {
        LinkOrigin read = split_spelling(line, bench->mirror.directory, &trial->arena);
        load.is_replaced = read.path && mirror_replaces(&bench->mirror, read.path);
    }
    PUSH(trial->loads, load);
    return NULL;
}

static const char *read_outputs(Trial *trial, Bench *bench, const char *map_path, unsigned flags)
{
    Words lines = {0};
    Text map = {0};
    const char *cause = NULL;
    split_lines(&trial->result.out, &lines, &trial->arena);
    for (size_t i = 0; i < lines.count && !cause; i++)
        cause = read_trace_line(trial, bench, lines.items[i], flags);
    bool is_read = file_read(map_path, &map);
    mirror_hide(&bench->mirror, &map);
    trial->form = is_read ? map_parse(&map, &trial->entries, &trial->arena) : MAP_UNKNOWN;
    if (!cause && !trial->form)
        cause = "the linker wrote no map that is understood";
    if (!cause && (!trial->image.symbols.count || trial->image.symbols.items[0].is_dynamic))
        cause = "the image has no symbols, and cannot be checked";
    EACH(load, trial->loads)
        if (!cause && load->origin == ORIGIN_LTO && trial->form == MAP_OF_GOLD)
            cause = "gold does not say which objects it gives to LTO";
    RELEASE(lines);
    RELEASE(map);
    return cause;
}

const char *trial_run(Trial *trial, Bench *bench, const LinkWords *words, unsigned flags)
{
    *trial = (Trial){0};
    const char *map = scratch_path(trial, "map");
    LinkWords all = {0};
    for (size_t i = 0; i < words->count; i += GREATER(count_hindering(words, i), 1))
        if (!count_hindering(words, i))
            PUSH(all, words->items[i]);
    /* Said twice, it makes GNU ld list the members of archives too. */
    add_linker_word(&all, "--trace");
    add_linker_word(&all, "--trace");
    add_linker_word(&all, arena_printf(&trial->arena, "-Map=%s", map));
    if (flags & TRIAL_FORCED) {
        add_linker_word(&all, "--noinhibit-exec");
        add_linker_word(&all, "--no-check-sections");
    }
    unlink(map);
    const char *cause = link_and_read(trial, bench, &all, flags, "LC_ALL=C");
    RELEASE(all);
    return cause ? cause : read_outputs(trial, bench, map, flags);
}

const char *trial_run_exactly(Trial *trial, Bench *bench, const LinkWords *words)
{
    *trial = (Trial){0};
    const char *cause = link_and_read(trial, bench, words, TRIAL_IN_MIRROR, NULL);
    mirror_hide(&bench->mirror, &trial->result.out);
    return cause;
}

void trial_free(Trial *trial)
{
    process_result_free(&trial->result);
    object_free(&trial->image);
    RELEASE(trial->loads);
    RELEASE(trial->entries);
    cp_arena_free(&trial->arena);
    *trial = (Trial){0};
}

void bench_free(Bench *bench)
{
    origins_free(&bench->origins);
    mirror_free(&bench->mirror);
}
