#include "tool/driver/reporting.h"

#include "core/support/bits.h"
#include "tool/driver/fitting.h"
#include "tool/emit/routers.h"
#include "tool/select/estimates.h"
#include "tool/select/liveness.h"
#include "tool/select/prices.h"
#include "tool/source/source_file.h"
#include "tool/system/files.h"

#include <math.h>
#include <string.h>

enum { MAX_SHOWN_LINE = 400, NOTABLE_PRICE = 4 };

typedef struct {
    Report *report;
    const Selection *selection;
    Arena *arena;
    SourceFile file; /* the one last quoted from; only its text is read */
} Reporter;

static const char *shown_path(const Reporter *reporter, const char *path)
{
    return path[0] == '/' ? path_for_display(reporter->arena, path)
                          : arena_string(reporter->arena, path);
}

static Location locate(Reporter *reporter, const Summary *summary, Site site)
{
    if (!site.file)
        return (Location){0};
    const char *path = summary_string(summary, site.file);
    Location location = {shown_path(reporter, path), site.line, 1, NULL};
    Text *text = &reporter->file.text;
    if (site.offset != NO_OFFSET &&
        (!reporter->file.path || strcmp(reporter->file.path, path) != 0)) {
        reporter->file.path = path;
        text->count = 0;
        file_read(path, text);
    }
    if (site.offset < text->count) {
        size_t start = line_start(&reporter->file, site.offset);
        location.column = (unsigned)(site.offset - start) + 1;
        size_t size = strcspn(text->items + start, "\r\n");
        location.source_line =
            cp_arena_copy(reporter->arena, text->items + start,
                          LESSER(size, (size_t)location.column + MAX_SHOWN_LINE));
    }
    return location;
}

static size_t count_tested_reads(const Selection *selection, const Candidate *candidate)
{
    size_t encoded = 0, tested = 0;
    EACH(number, candidate->family->tables)
        encoded +=
            layout_of(selection, *number) && layout_of(selection, *number)->form == CP_ENCODED;
    EACH(read, candidate->reads)
        tested += is_tested(candidate, read, encoded);
    return tested;
}

/* If it is long, its first steps and its last. */
static void describe_trail(Reporter *reporter, const Table *table, ArrayReport *array)
{
    array->more_blockers = table->more_blockers;
    array->exposed_struct_count = LESSER(table->exposed_structs.count, (size_t)MAX_EXPOSED_STRUCTS);
    for (size_t i = 0; i < array->exposed_struct_count; i++)
        array->exposed_structs[i] = arena_string(reporter->arena, table->exposed_structs.items[i]);
    array->chain_length = LESSER(table->trail.count, (size_t)MAX_CHAIN);
    for (size_t i = 0; i < array->chain_length; i++) {
        const Blocker *step =
            i + 1 < array->chain_length ? &table->trail.items[i] : &LAST(table->trail);
        array->chain[i] = locate(reporter, step->summary, step->site);
    }
}

static void describe_change(const Selection *selection, const Table *table, const CpLayout *layout,
                            ArrayReport *array)
{
    const Decision *decision = &selection->decisions[table_number(selection, table)];
    const Candidate *candidate = &decision->group->candidates.items[decision->candidate];
    array->changed = true;
    array->methods = layout->methods;
    array->extra_loads = layout->extra_loads;
    array->tested_reads = layout->form == CP_ENCODED ? count_tested_reads(selection, candidate) : 0;
    array->added_instructions = (size_t)(added_instructions(selection, candidate, layout).counted *
                                         (double)array->bytes / (double)candidate->bytes);
    array->extra_instructions = layout->extra_instructions;
    EACH(read, candidate->reads)
        array->is_read_in_loop |= read->fact->is_in_loop;
    array->ram_freed = table->array->is_in_ram && !table->array->is_const ? array->bytes : 0;
    EACH(side, candidate->side_pools)
        if (side->field->role == FIELD_WRITTEN)
            array->ram_freed -=
                LESSER(array->ram_freed, side->contents.count * side->field->bits / 8);
    array->lossy = candidate->lossy.threshold > 0;
    array->mean_error = candidate->lossy.mean_error;
    array->max_error = candidate->lossy.max_error;
}

static bool has_dear_reads(const Decision *decision)
{
    if (!decision->group)
        return false;
    const Candidate *candidate = &decision->group->candidates.items[decision->candidate];
    double price = candidate->offer.encoding_price + candidate->offer.row_instruction_price;
    EACH(column, candidate->columns)
        price += column->instruction_price;
    return price >= NOTABLE_PRICE;
}

/* For a table that nothing blocks. Only a new plan shows whether time alone is in the way. */
static void explain_choice(const Selection *selection, const Table *table, ArrayReport *array)
{
    const Decision *decision = decision_of(selection, table);
    if (decision->surcharge > 0) {
        array->reason = "packed, it measured no smaller";
    } else if (has_dear_reads(decision)) {
        bool estimates = selection->options.estimate_more && !table->array->addresses.count;
        array->could_save = estimates ? estimate_unblocked(selection, table) : 0;
        if (array->could_save || !estimates)
            array->reason =
                "no encoding would save enough for the time of its reads (see --time-price)";
    }
}

static void add_array(Reporter *reporter, const Table *table)
{
    const Selection *selection = reporter->selection;
    const Decision *decision = &selection->decisions[table_number(selection, table)];
    const CpLayout *layout = layout_of(selection, table_number(selection, table));
    Blocker blocker = decision->restriction.why ? decision->restriction : table->blocker;
    ArrayReport array = {.name = arena_string(reporter->arena, table->name),
                         .definition = locate(reporter, table->summary, table->array->site),
                         .bytes = table->array->bytes + table->freed_bytes,
                         .access = table->access,
                         .reason = layout ? "" : "no encoding or overlap would make it smaller",
                         .dropped = decision->is_dropped,
                         .rejected = decision->is_rejected};
    if (decision->is_in_reserve) {
        array.reason = "the image fits without it";
    } else if (blocker.why) {
        bool stays_in_ram = table->access == ACCESS_PINNED && table->needs_ram;
        array.reason = arena_printf(reporter->arena, "%s%s", blocker.why,
                                    stays_in_ram ? "; not being const, it stays in RAM"
                                    : table->is_written && !strstr(blocker.why, "written")
                                        ? "; being written, it cannot move either"
                                        : "");
        array.blocker = locate(reporter, blocker.summary, blocker.site);
        if (!decision->restriction.why)
            describe_trail(reporter, table, &array);
    } else if (!layout && !table->literals.count &&
               !selection->tables.families.items[table->family].reads.count) {
        array.reason = "nothing reads it";
        array.dropped = true;
    } else if (!layout) {
        explain_choice(selection, table, &array);
    }
    if (layout)
        describe_change(selection, table, layout, &array);
    else if (selection->options.estimate_more && !array.dropped && blocker.why && table->bytes &&
             !table->array->addresses.count)
        array.could_save = estimate_unblocked(selection, table);
    /* No symbol names these, so they were counted among the other bytes. */
    size_t *other = &reporter->report->files.items[table->unit].other_bytes;
    if (table->literals.count || (table->array->is_automatic && table->bytes))
        *other -= LESSER(*other, array.bytes);
    PUSH(reporter->report->arrays, array);
}

/* What no change accounts for, such as padding, is spread over all of them. */
static void add_savings(Report *report, const Job *job)
{
    const Saving *savings = job->savings.changes;
    double sum = 0;
    for (size_t i = 0; i < job->set.changes.count; i++)
        sum += fmax(savings[i].data - savings[i].code, 0);
    double scale = fmax((double)job->savings.total, 0) / fmax(sum, 1);
    for (size_t i = 0; i < job->set.changes.count; i++) {
        const Candidate *candidate = job->set.changes.items[i].candidate;
        double bytes = 0;
        EACH(table, candidate->tables)
            bytes += (double)report->arrays.items[table_number(&job->selection, *table)].bytes;
        double share = fmax(savings[i].data - savings[i].code, 0) * scale / fmax(bytes, 1);
        EACH(table, candidate->tables) {
            ArrayReport *array = &report->arrays.items[table_number(&job->selection, *table)];
            array->packed_bytes = (size_t)lround((double)array->bytes * (1 - fmin(share, 1)));
        }
    }
}

static void add_pool(Reporter *reporter, const ChangeSet *set, uint32_t number)
{
    const Pool *pool = &set->pools.items[number];
    const PoolUsers *users = &set->pool_users.items[number];
    size_t unit_bytes = pool->contents->unit_bits / 8;
    PoolReport report = {.name = arena_string(reporter->arena, pool->name),
                         .file = reporter->report->files.items[users->home].file,
                         .bytes = pool->contents->count * unit_bytes};
    EACH(user, users->changes) {
        const Change *change = &set->changes.items[*user];
        for (size_t i = 0; i < change->layout->extent_count; i++) {
            const CpExtent *extent = &change->layout->extents[i];
            EACH(table, change->candidate->tables)
                if (change->first_pool + extent->pool == number)
                    PUSH(report.parts,
                         (PoolPart){table_number(reporter->selection, *table),
                                    extent->first_unit * unit_bytes,
                                    extent->unit_count * unit_bytes, extent->is_index});
        }
    }
    PUSH(reporter->report->pools, report);
}

/* Where all roots are known, what the linker drops counts neither before nor after. */
static void measure_files(Report *report, const Job *job)
{
    const Selection *selection = &job->selection;
    const Graph *graph = &selection->tables.graph;
    const Object **objects = NEW(const Object *, selection->unit_count);
    for (int is_after = 0; is_after <= 1; is_after++) {
        Liveness liveness = {0};
        bool drops = graph->knows_roots && !selection->options.assume_all_used;
        for (size_t i = 0; i < selection->unit_count; i++)
            objects[i] = is_after ? object_after(job, i) : &selection->units[i].before;
        if (drops)
            liveness_build(&liveness, graph, objects, selection->unit_count);
        for (size_t i = 0; i < selection->unit_count; i++) {
            FileReport *file = &report->files.items[i];
            size_t flash = drops ? kept_flash_of(&liveness, i) : object_flash(objects[i]);
            *(is_after ? &file->bytes_after : &file->bytes_before) = flash;
            *(is_after ? &report->bytes_after : &report->bytes_before) += flash;
        }
        liveness_free(&liveness);
    }
    free((void *)objects);
}

/* Constants and initial values, less the arrays among them. */
static size_t count_other_bytes(const Unit *unit)
{
    NameMap arrays = {0};
    EACH(array, unit->summary.arrays) {
        const char *name = summary_string(&unit->summary, array->name);
        *name_map_at(&arrays, name, strlen(name)) = 1;
    }
    size_t bytes = 0;
    EACH(section, unit->before.sections)
        if (!section->is_code && !starts_with(section->name, ".ARM.ex") &&
            !starts_with(section->name, ".eh_frame") && !starts_with(section->name, ".note"))
            bytes += section_flash(section);
    EACH(symbol, unit->before.symbols) {
        const char *last_word =
            strrchr(symbol->name, '.') ? strrchr(symbol->name, '.') + 1 : symbol->name;
        bool is_array = name_map_get(&arrays, symbol->name, strcspn(symbol->name, ".")) ||
                        name_map_get(&arrays, last_word, strlen(last_word));
        if (is_array && symbol->is_data &&
            section_flash(&unit->before.sections.items[symbol->section]))
            bytes -= LESSER(bytes, symbol->size);
    }
    name_map_free(&arrays);
    return bytes;
}

static void add_file(Reporter *reporter, const Unit *unit, const Object *after)
{
    Report *report = reporter->report;
    const Summary *summary = &unit->summary;
    const char *path =
        path_join(reporter->arena, unit->compilation->directory, unit->compilation->source);
    PUSH(report->files,
         (FileReport){shown_path(reporter, path), 0, 0,
                      summary->note
                          ? arena_string(reporter->arena, summary_string(summary, summary->note))
                          : NULL,
                      .other_bytes = count_other_bytes(unit)});
    report->ram_freed +=
        object_ram(&unit->before) - LESSER(object_ram(after), object_ram(&unit->before));
}

static void add_estimates(Report *report, const Selection *selection)
{
    PackOptions whole = selection->options, sharing = selection->options;
    whole.assumed.is_whole_program = true;
    sharing.assumed.shares_addresses = true;
    if (!selection->options.assumed.is_whole_program)
        report->more_with_whole_program = estimate_gain(selection, &whole);
    whole.assumed.has_all_callers = true;
    size_t gain = selection->options.assumed.has_all_callers ? 0 : estimate_gain(selection, &whole);
    report->more_with_no_outside_calls = gain > report->more_with_whole_program ? gain : 0;
    if (!selection->options.assumed.shares_addresses)
        report->more_with_share_addresses = estimate_gain(selection, &sharing);
    PackOptions parting = selection->options;
    const Target *target = &selection->units[0].summary.target;
    parting.assumed.handle_base = target->handle_base;
    if (!selection->options.assumed.handle_base && target->handle_base && !target->handle_room)
        report->more_with_handle_base = estimate_gain(selection, &parting);
}

void fill_report(Report *report, const Job *job, Arena *arena)
{
    const ChangeSet *set = &job->set;
    const Selection *selection = set->selection;
    Reporter reporter = {report, selection, arena, {0}};
    for (size_t unit = 0; unit < selection->unit_count; unit++)
        add_file(&reporter, &selection->units[unit], object_after(job, unit));
    measure_files(report, job);
    EACH(table, selection->tables.tables)
        add_array(&reporter, table);
    add_savings(report, job);
    for (size_t i = job->released; i < job->reserve.count; i++)
        EACH(table, job->reserve.items[i].tables)
            report->arrays.items[*table].could_save =
                divide_up((size_t)job->reserve.items[i].saving, job->reserve.items[i].tables.count);
    report->reserve_bytes = reserve_bytes(job);
    for (uint32_t pool = 0; pool < set->pools.count; pool++)
        if (set->pools.items[pool].name)
            add_pool(&reporter, set, pool);
    if (selection->options.estimate_more)
        add_estimates(report, selection);
    source_file_free(&reporter.file);
}
