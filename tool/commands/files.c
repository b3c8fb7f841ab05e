/* check, diff and rewrite: gather the inputs, pack them, and deliver what the command asks for. */
#include "tool/commands/commands.h"

#include "tool/cli/messages.h"
#include "tool/commands/outputs.h"
#include "tool/system/files.h"
#include "tool/system/output.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static const char rivalry[] =
    "the database compiles it in ways that need different rewrites; choose one with --objects";

typedef struct {
    Options *options;
    Inputs inputs;
    Words outputs; /* for `rewrite`, one for each input; then the report and dependency files */
    PackResult result;
} FilesCommand;

/* These files come last. Their failing then would leave the sources already written. */
static bool add_late_output(FilesCommand *run, const char *path)
{
    if (!path)
        return true;
    PUSH(run->outputs, path);
    return output_is_possible(path, run->options->output_folder);
}

static bool choose_outputs(FilesCommand *run)
{
    Options *options = run->options;
    if (options->output_folder &&
        !outputs_choose(&run->inputs, options->output_folder, &options->arena, &run->outputs))
        return false;
    if (!add_late_output(run, options->report_file) ||
        !add_late_output(run, options->dependency_file))
        return false;
    Words sources = {0};
    EACH(input, run->inputs)
        PUSH(sources, input->path);
    bool are_harmless = outputs_are_harmless(&run->outputs, &sources);
    RELEASE(sources);
    return are_harmless;
}

/* A file with rival commands is left out. That is sound only while no other file's result can
 * reach it, as an edited header or a packed export would. */
static bool can_leave_out_rivals(FilesCommand *run)
{
    bool are_linked =
        run->options->pack.assumed.is_whole_program || run->options->command == COMMAND_DIFF;
    EACH(input, run->inputs)
        if (input->rivals.count && are_linked)
            return show_error("%s: %s", input->path, rivalry);
    return true;
}

static bool pack_inputs(FilesCommand *run)
{
    PackOptions *options = &run->options->pack;
    options->show_progress = run->options->style.verbosity >= 0 && isatty(STDERR_FILENO);
    options->estimate_more =
        run->options->command == COMMAND_CHECK || run->options->style.format == FORMAT_HTML;
    options->assumed.spans_configurations = run->options->command == COMMAND_DIFF;
    VECTOR(Unit) units = {0};
    EACH(input, run->inputs)
        if (!input->rivals.count)
            PUSH(units, (Unit){.compilation = &input->compilation});
    OutputForm output = run->options->command == COMMAND_DIFF ? OUTPUT_DIFF : OUTPUT_SOURCE;
    const char *error =
        units.count ? pack(units.items, units.count, options, output, &run->result) : NULL;
    RELEASE(units);
    if (error)
        descriptor_write(STDERR_FILENO, error, strlen(error));
    EACH(input, run->inputs) {
        if (input->rivals.count) {
            PUSH(run->result.report.files, (FileReport){.file = input->path, .note = rivalry});
            PUSH(run->result.files_read, input->path);
        }
    }
    return !error;
}

static bool write_sources(FilesCommand *run)
{
    FileCopy *copies = NEW(FileCopy, run->inputs.count);
    size_t packed = 0;
    for (size_t i = 0; i < run->inputs.count; i++) {
        const Input *input = &run->inputs.items[i];
        const char *text = input->rivals.count ? NULL : run->result.outputs[packed++].text;
        copies[i] = (FileCopy){text ? text : input->path, run->outputs.items[i]};
    }
    const char *culprit;
    bool written = folder_fill(run->options->output_folder, copies, run->inputs.count, &culprit) ||
                   show_error("cannot write %s: %s", culprit, strerror(errno));
    free(copies);
    return written;
}

/* The file is its own target: written last, it serves as the stamp of a finished run. */
static bool write_dependencies(const FilesCommand *run)
{
    const char *path = run->options->dependency_file;
    if (!path)
        return true;
    Text rule = {0};
    dependency_rule_render(path, &run->result.files_read, &rule);
    bool written = file_replace(path, rule.items, rule.count) ||
                   show_error("cannot write %s: %s", path, strerror(errno));
    RELEASE(rule);
    return written;
}

static bool deliver(FilesCommand *run)
{
    const Options *options = run->options;
    if (options->command == COMMAND_DIFF && !print_output(&run->result.diff))
        return false;
    if (options->command == COMMAND_REWRITE && !(write_sources(run) && write_dependencies(run)))
        return false;
    bool is_asked_for = options->command == COMMAND_CHECK || options->report_file ||
                        options->style.format != FORMAT_TEXT;
    if (!is_asked_for && options->style.verbosity < 0)
        return true;
    return report_deliver(&run->result.report, options,
                          options->command == COMMAND_DIFF ? STDERR_FILENO : STDOUT_FILENO);
}

int files_command(Options *options)
{
    FilesCommand run = {.options = options};
    int status = inputs_gather(options, &run.inputs);
    if (status == STATUS_DONE &&
        !(can_leave_out_rivals(&run) && choose_outputs(&run) && pack_inputs(&run) &&
          outputs_are_harmless(&run.outputs, &run.result.files_read) && deliver(&run)))
        status = STATUS_FAILED;
    pack_result_free(&run.result);
    RELEASE(run.outputs);
    inputs_free(&run.inputs);
    return status;
}
