#include "tool/link/program.h"

#include "tool/driver/replaying.h"
#include "tool/driver/scanning.h"
#include "tool/link/addresses.h"
#include "tool/link/outside.h"
#include "tool/link/own_library.h"
#include "tool/link/parts.h"
#include "tool/link/placement.h"
#include "tool/link/winners.h"

#include <string.h>

/* A unit borrows its object's machine code. IR has none, so the scan compiles some. */
static void list_units(Program *program, const LinkInputs *inputs)
{
    for (uint32_t number = 0; number < inputs->objects.count; number++) {
        LinkObject *object = &inputs->objects.items[number];
        if (!object->is_unit)
            continue;
        PUSH(program->units, (Unit){&object->snapshot.compilation, .snapshot = &object->snapshot});
        if (!object->object.holds_lto)
            LAST(program->units).before = object->object;
        PUSH(program->objects, number);
    }
}

static LinkObject *object_of_unit(const Program *program, const Survey *survey, size_t unit)
{
    return &survey->inputs.objects.items[program->objects.items[unit]];
}

static void release_unit(Program *program, const Survey *survey, size_t unit)
{
    if (!object_of_unit(program, survey, unit)->object.holds_lto)
        program->units.items[unit].before = (Object){0};
    unit_free(&program->units.items[unit]);
}

/* Of a file that the linker drops whole, or that could not be analysed, nothing is believed. */
static bool is_relied_on(const Survey *survey, const LinkObject *object, const Unit *unit)
{
    if (object->object.holds_lto)
        return true;
    EACH(section, object->object.sections)
        if (section->is_loaded && may_survive(survey, object, section))
            return !unit->summary.note;
    return false;
}

/* A part was compiled from its snapshot in the first place. */
static void keep_faithful_units(Program *program, Survey *survey, const PackOptions *options)
{
    Arena *arena = &survey->inputs.arena;
    const char **causes = ARENA_NEW(arena, const char *, program->units.count);
    Numbers relied_on = {0};
    for (uint32_t i = 0; i < program->units.count; i++) {
        const Unit *unit = &program->units.items[i];
        const LinkObject *object = object_of_unit(program, survey, i);
        if (unit->summary.error)
            causes[i] =
                first_error_line(summary_string(&unit->summary, unit->summary.error), arena);
        else if (!object->is_part && is_relied_on(survey, object, unit))
            PUSH(relied_on, i);
    }
    replay_units(program->units.items, &relied_on, options, causes, arena);
    size_t kept = 0;
    for (size_t i = 0; i < program->units.count; i++) {
        LinkObject *object = object_of_unit(program, survey, i);
        object->why_outside = causes[i];
        object->is_unit = !causes[i];
        if (causes[i]) {
            release_unit(program, survey, i);
            continue;
        }
        program->objects.items[kept] = program->objects.items[i];
        program->units.items[kept] = program->units.items[i];
        object->unit = &program->units.items[kept++];
    }
    program->units.count = program->objects.count = kept;
    RELEASE(relied_on);
}

static void find_helpers(Program *program, const Survey *survey)
{
    EACH(symbol, survey->plain.image.symbols) {
        const Piece *piece = symbol->is_function && starts_with(symbol->name, "__")
                                 ? piece_of_symbol(&survey->layout, symbol)
                                 : NULL;
        const LinkObject *object = piece ? object_of_origin(&survey->inputs, piece->origin) : NULL;
        if (object && is_outside(object) && symbol->is_global &&
            survey->layout.is_home[piece->output])
            *name_map_at(&program->helpers, symbol->name, strlen(symbol->name)) = 1;
    }
}

static void add_link_facts(Program *program, const Survey *survey, PackOptions *options)
{
    bool may_be_cleared = may_move_to_cleared(survey);
    settle_weak_symbols(survey);
    expose_to_outside(&program->units.items[0].summary, survey);
    keep_calls_of_own_library(program->units.items, program->units.count, survey);
    Target known = {0};
    uint32_t room = 0;
    for (size_t i = 0; i < program->units.count; i++) {
        Summary *summary = &program->units.items[i].summary;
        Target *target = &summary->target;
        note_placement(survey, object_of_unit(program, survey, i));
        EACH(array, summary->arrays)
            array->may_be_cleared = may_be_cleared;
        if (options->assumed.handle_base) {
            target->handle_base = options->assumed.handle_base;
            target->handle_room = UINT32_MAX - target->handle_base;
        }
        if (!i || !places_handles_alike(target, &known))
            room = room_for_handles(&survey->plain.image, target);
        known = *target;
        target->handle_room = room;
    }
    options->assumed.handle_base = 0;
    find_helpers(program, survey);
    options->linked_helpers = &program->helpers;
}

static const char *scan_and_pack(Program *program, Survey *survey, PackOptions *options)
{
    const char *error =
        scan_units(program->units.items, program->units.count, options, &program->result.arena);
    /* An error that is one file's makes only that file outside code. */
    if (!LAST(program->units).folder)
        return error;
    keep_faithful_units(program, survey, options);
    if (!program->units.count)
        return NULL;
    /* The user would take an object whose snapshot cannot be used for one that was analysed. */
    EACH(object, survey->inputs.objects)
        if (object->why_outside)
            options->assumed.private_structs.count = 0;
    add_link_facts(program, survey, options);
    return pack_scanned(program->units.items, program->units.count, options, OUTPUT_OBJECT,
                        &program->result);
}

const char *pack_program(Program *program, Survey *survey, const PackOptions *given)
{
    *program = (Program){0};
    PackOptions options = *given;
    options.assumed.is_whole_program = options.assumed.has_all_callers = true;
    options.assumed.knows_link = true;
    split_joined_objects(survey, &options);
    list_units(program, &survey->inputs);
    return program->units.count ? scan_and_pack(program, survey, &options) : NULL;
}

const PackOutput *packed_output(const Program *program, const LinkObject *object)
{
    const PackOutput *output =
        object->unit ? &program->result.outputs[object->unit - program->units.items] : NULL;
    return output && output->object ? output : NULL;
}

void program_free(Program *program, const Survey *survey)
{
    pack_result_free(&program->result);
    for (size_t i = 0; i < program->units.count; i++)
        release_unit(program, survey, i);
    name_map_free(&program->helpers);
    RELEASE(program->units);
    RELEASE(program->objects);
}
