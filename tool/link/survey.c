#include "tool/link/survey.h"

#include "tool/link/overflow.h"
#include "tool/link/script_files.h"
#include "tool/link/substitution.h"

#include <string.h>

/* GNU's linkers write an image that overflows if they are told to. lld must be given more room. */
static const char *force_link(Survey *survey)
{
    Bench *bench = &survey->bench;
    const LinkCommand *command = bench->command;
    survey->missing_bytes = missing_bytes(&survey->plain.result.err);
    find_full_regions(&survey->plain.result.err, &survey->full_regions, command->arena);
    trial_free(&survey->plain);
    const char *cause = trial_run(&survey->plain, bench, &command->words, TRIAL_FORCED);
    if (!cause || !survey->full_regions.count) {
        survey->full_regions.count = 0;
        return cause;
    }
    cause = bench_open_mirror(bench);
    if (!cause)
        cause = put_scripts(&bench->mirror, &survey->script, &survey->full_regions);
    if (cause)
        return cause;
    LinkWords words = {0};
    spell_for_mirror(bench, &command->words, &words);
    trial_free(&survey->plain);
    cause = trial_run(&survey->plain, bench, &words, TRIAL_FORCED | TRIAL_IN_MIRROR);
    RELEASE(words);
    return cause;
}

/* Compilers put words around the names of clones and local statics: `f.part.0`, `f.table`. */
static void index_symbols(Survey *survey)
{
    const Object *image = &survey->plain.image;
    for (uint32_t i = 0; i < image->symbols.count; i++) {
        const Symbol *symbol = &image->symbols.items[i];
        if (!symbol->section || !(symbol->is_function || symbol->is_data))
            continue;
        const char *name = stable_name(symbol->name, &survey->layout.arena);
        uint32_t *key = name_map_at(&survey->symbol_keys, name, strlen(name));
        *key = *key ? *key : (uint32_t)survey->symbol_keys.count;
        adjacency_add(&survey->symbols, *key, i);
    }
}

const char *survey_link(Survey *survey, const LinkCommand *command, const char *compiler)
{
    *survey = (Survey){.bench.command = command};
    list_linker_words(command, &survey->linker_words);
    const char *cause = read_scripts(&survey->script, &survey->linker_words);
    if (!cause && survey->script.names_output && !command->given->output)
        cause = "a linker script names the output";
    if (cause)
        return cause;
    cause = trial_run(&survey->plain, &survey->bench, &command->words, 0);
    survey->overflows = survey->plain.result.status &&
                        tells_of_overflow(&survey->plain.result.err, &survey->script);
    if (survey->overflows)
        cause = force_link(survey);
    if (cause)
        return cause;
    if (find_origin(&survey->bench.origins, command->output, NULL))
        return "its output is one of its inputs";
    trust_start(&survey->trust, command->given, compiler, command->arena);
    cause = link_inputs_read(&survey->inputs,
                             &(InputSources){&survey->bench, &survey->plain, &survey->linker_words,
                                             &survey->trust, &survey->script});
    if (!cause)
        cause = layout_read(&survey->layout, &survey->plain, &survey->inputs,
                            &survey->bench.origins, &survey->script);
    if (!cause && survey->inputs.uses_lto)
        index_symbols(survey);
    return cause;
}

void survey_free(Survey *survey)
{
    name_map_free(&survey->symbol_keys);
    adjacency_free(&survey->symbols);
    layout_free(&survey->layout);
    link_inputs_free(&survey->inputs);
    trust_free(&survey->trust);
    trial_free(&survey->plain);
    script_free(&survey->script);
    RELEASE(survey->linker_words);
    RELEASE(survey->full_regions);
    bench_free(&survey->bench);
}

/* Static symbols of several files may share a name. Their kinds and sizes tell most apart, but a
 * sanitizer may add to a size. */
static void find_pieces_by_name(const Survey *survey, const Symbol *symbol, PieceList *pieces)
{
    Arena arena = {0};
    const char *name = stable_name(symbol->name, &arena);
    uint32_t key = name_map_get(&survey->symbol_keys, name, strlen(name));
    size_t known = pieces->count;
    for (int takes_any_size = symbol->is_function; takes_any_size <= 1 && pieces->count == known;
         takes_any_size++) {
        EACH_LINK(link, survey->symbols, key) {
            const Symbol *found = &survey->plain.image.symbols.items[link->item];
            const Piece *piece = piece_of_symbol(&survey->layout, found);
            if (piece && (piece->origin < FIRST_ORIGIN || piece->kind == SECTION_BOOKKEEPING) &&
                found->is_function == symbol->is_function &&
                (takes_any_size || found->size == symbol->size))
                PUSH(*pieces, piece);
        }
    }
    cp_arena_free(&arena);
}

void find_pieces(const Survey *survey, const LinkObject *object, const Symbol *symbol,
                 PieceList *pieces)
{
    const Layout *layout = &survey->layout;
    const char *section = code_of(object)->sections.items[symbol->section].name;
    /* A fat object gives its machine code to a link that does no LTO. */
    EACH_LINK(link, layout->by_name, layout_key(layout, object->origin, section))
        PUSH(*pieces, &layout->pieces.items[link->item]);
    if (object->object.holds_lto)
        find_pieces_by_name(survey, symbol, pieces);
}

bool may_survive(const Survey *survey, const LinkObject *object, const Section *section)
{
    return object->object.holds_lto || layout_key(&survey->layout, object->origin, section->name);
}
