#include "tool/generate/generate.h"

#include "rewrite/generate/source.h"
#include "tool/cli/messages.h"
#include "tool/generate/compact.h"
#include "tool/generate/read.h"
#include "tool/report/json.h"
#include "tool/system/output.h"

#include <errno.h>
#include <fnmatch.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static bool spares_input(const GenerateSettings *settings)
{
    struct stat input;
    struct stat output;
    if (!settings->output || stat(settings->input, &input) || stat(settings->output, &output) ||
        input.st_dev != output.st_dev || input.st_ino != output.st_ino)
        return true;
    return show_error("-o %s would overwrite the input", settings->output);
}

static void warn_of_idle_rules(const GenerateSettings *settings, const DataSet *set)
{
    EACH(rule, settings->lossy) {
        bool is_used = false;
        EACH(array, set->arrays)
            is_used |= fnmatch(rule->glob, array->name, 0) == 0;
        if (!is_used)
            show_warning("--lossy: no array is named '%s'", rule->glob);
    }
}

/* A pointer is taken to be as wide as an int, as it is on the small targets. */
static void warn_of_pointer_cost(const GenerateSettings *settings, const DataSet *set,
                                 DataTotals totals)
{
    const unsigned width = settings->sizes.int_bytes;
    const size_t saved = totals.input_bytes - LESSER(set->pool_bytes, totals.input_bytes);
    if (!settings->style.is_plain && totals.pointers * width > saved)
        show_warning("%s: the pointers cost %zu bytes (%zu of %u bytes), "
                     "more than the %zu that the pool saves; compare with --plain",
                     settings->input, totals.pointers * width, totals.pointers, width, saved);
}

static void add_summary(Text *text, const DataSet *set, DataTotals totals)
{
    json_t *lossy = json_array();
    EACH(array, set->arrays)
        if (array->max_error > 0)
            json_array_append_new(lossy,
                                  json_pack("{s:s, s:f, s:f}", "name", array->name, "mean_error",
                                            array->mean_error, "max_error", array->max_error));
    json_t *summary =
        json_pack("{s:I, s:I, s:I}", "input_bytes", (json_int_t)totals.input_bytes, "pool_bytes",
                  (json_int_t)set->pool_bytes, "pointers", (json_int_t)totals.pointers);
    if (json_array_size(lossy))
        json_object_set(summary, "lossy", lossy);
    json_decref(lossy);
    add_json(text, summary, JSON_INDENT(2));
}

static bool deliver(const char *path, const Text *text)
{
    if (!path)
        return print_output(text);
    return file_replace(path, text->items, text->count) ||
           show_error("cannot write %s: %s", path, strerror(errno));
}

static bool generate_text(const GenerateSettings *settings, DataSet *set, Text *text)
{
    DataTotals totals;
    if (!spares_input(settings) || !data_set_read(settings, set) ||
        !data_set_compact(settings, set, &totals))
        return false;
    if (!settings->is_quiet) {
        warn_of_idle_rules(settings, set);
        warn_of_pointer_cost(settings, set, totals);
    }
    if (settings->wants_json)
        add_summary(text, set, totals);
    else
        add_generated_source(text, set, &settings->style);
    return true;
}

static bool run(const GenerateSettings *settings)
{
    Text text = {0};
    DataSet set = {0};
    if (settings->wants_help)
        generate_help(&text);
    const bool is_done = settings->wants_help ? print_output(&text)
                                              : generate_text(settings, &set, &text) &&
                                                    deliver(settings->output, &text);
    RELEASE(text);
    RELEASE(set.arrays);
    free(set.pool);
    cp_arena_free(&set.arena);
    return is_done;
}

int generate_command(int argc, char **argv)
{
    GenerateSettings settings;
    int status = STATUS_USAGE;
    if (generate_settings_parse(argc, argv, &settings))
        status = run(&settings) ? STATUS_DONE : STATUS_FAILED;
    generate_settings_free(&settings);
    return status;
}
