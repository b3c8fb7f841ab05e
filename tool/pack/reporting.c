#include "tool/pack/reporting.h"

#include "tool/pack/estimates.h"
#include "tool/source/source_file.h"
#include "tool/system/files.h"

#include <string.h>

enum { MAX_SHOWN_LINE = 400 };

typedef struct {
    Report *report;
    const Run *run;
    Arena *arena;
    SourceFile file; /* the one last quoted from; only its text is read */
} Reporter;

static const char *shown_path(const Reporter *reporter, const char *path)
{
    return path[0] == '/' ? path_for_display(reporter->arena, path)
                          : arena_string(reporter->arena, path);
}

static Location locate(Reporter *reporter, const Facts *facts, Site site)
{
    if (!site.file)
        return (Location){0};
    const char *path = facts_string(facts, site.file);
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

static void describe_change(const Run *run, const Table *table, const CpLayout *layout,
                            ArrayReport *array)
{
    const Decision *decision = &run->decisions[table_number(run, table)];
    const Candidate *candidate = &decision->group->candidates.items[decision->candidate];
    array->changed = true;
    array->methods = layout->methods;
    array->extra_loads = layout->extra_loads;
    array->packed_bytes =
        (layout->data_bytes + layout->code_bytes) * array->bytes / candidate->offer.bytes;
    array->ram_freed = table->array->is_in_ram && !table->array->is_const ? array->bytes : 0;
    array->lossy = candidate->lossy.threshold > 0;
    array->mean_error = candidate->lossy.mean_error;
    array->max_error = candidate->lossy.max_error;
}

static void add_array(Reporter *reporter, const Table *table)
{
    const Run *run = reporter->run;
    const Decision *decision = &run->decisions[table_number(run, table)];
    const CpLayout *layout = layout_of(run, table_number(run, table));
    Blocker blocker = decision->restriction.why ? decision->restriction : table->blocker;
    ArrayReport array = {.name = arena_string(reporter->arena, table->name),
                         .definition = locate(reporter, table->facts, table->array->site),
                         .bytes = table->array->bytes,
                         .access = table->access,
                         .reason = layout ? "" : "no encoding or overlap would make it smaller",
                         .rejected = decision->is_rejected};
    if (blocker.why) {
        bool stays_in_ram = table->access == ACCESS_PINNED && table->needs_ram;
        array.reason = arena_printf(reporter->arena, "%s%s", blocker.why,
                                    stays_in_ram ? "; not being const, it stays in RAM" : "");
        array.blocker = locate(reporter, blocker.facts, blocker.site);
    }
    if (layout)
        describe_change(run, table, layout, &array);
    else if (run->options.estimate_more && blocker.why && table->bytes)
        array.could_save = estimate_unblocked(run, table);
    PUSH(reporter->report->arrays, array);
}

static void add_pool(Reporter *reporter, const Blueprint *blueprint, uint32_t number)
{
    const Pool *pool = &blueprint->pools.items[number];
    const PoolUsers *users = &blueprint->pool_users.items[number];
    size_t unit_bytes = pool->contents->unit_bits / 8;
    PoolReport report = {.name = arena_string(reporter->arena, pool->name),
                         .file = reporter->report->files.items[users->home].file,
                         .bytes = pool->contents->count * unit_bytes};
    EACH(user, users->changes) {
        const Change *change = &blueprint->changes.items[*user];
        for (size_t i = 0; i < change->layout->extent_count; i++) {
            const CpExtent *extent = &change->layout->extents[i];
            EACH(table, change->candidate->tables)
                if (change->first_pool + extent->pool == number)
                    PUSH(report.parts,
                         (PoolPart){table_number(reporter->run, *table),
                                    extent->first_unit * unit_bytes,
                                    extent->unit_count * unit_bytes, extent->is_index});
        }
    }
    PUSH(reporter->report->pools, report);
}

static void add_file(Reporter *reporter, const Unit *unit, const Object *after)
{
    Report *report = reporter->report;
    const Facts *facts = &unit->facts;
    const char *path =
        path_join(reporter->arena, unit->compilation->directory, unit->compilation->source);
    PUSH(report->files,
         (FileReport){shown_path(reporter, path), object_flash(&unit->before), object_flash(after),
                      facts->summary.note
                          ? arena_string(reporter->arena, facts_string(facts, facts->summary.note))
                          : NULL});
    report->bytes_before += LAST(report->files).bytes_before;
    report->bytes_after += LAST(report->files).bytes_after;
    report->ram_freed +=
        object_ram(&unit->before) - LESSER(object_ram(after), object_ram(&unit->before));
}

static void add_estimates(Report *report, const Run *run)
{
    PackOptions whole = run->options, sharing = run->options;
    whole.whole_program = sharing.share_addresses = true;
    if (!run->options.whole_program)
        report->more_with_whole_program = estimate_gain(run, &whole);
    if (!run->options.share_addresses)
        report->more_with_share_addresses = estimate_gain(run, &sharing);
}

void fill_report(Report *report, const Verified *verified, Arena *arena)
{
    const Blueprint *blueprint = &verified->blueprint;
    const Run *run = blueprint->run;
    Reporter reporter = {report, run, arena, {0}};
    for (size_t unit = 0; unit < run->unit_count; unit++)
        add_file(&reporter, &run->units[unit], verified->after[unit]);
    EACH(table, run->tables.tables)
        add_array(&reporter, table);
    for (uint32_t pool = 0; pool < blueprint->pools.count; pool++)
        if (blueprint->pools.items[pool].name)
            add_pool(&reporter, blueprint, pool);
    if (run->options.estimate_more)
        add_estimates(report, run);
    source_file_free(&reporter.file);
}
