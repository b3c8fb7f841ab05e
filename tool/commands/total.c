#include "tool/commands/commands.h"

#include "tool/cli/messages.h"
#include "tool/commands/outputs.h"
#include "tool/report/log.h"

#include <unistd.h>

int total_command(Options *options)
{
    if (!options->files.count)
        PUSH(options->files, options->log_file);
    Words outputs = {&options->report_file, options->report_file != NULL, 0};
    Report report = {0};
    const char *error = log_sum(&options->files, &options->arena, &report);
    bool done = error ? show_error("%s", error)
                      : outputs_are_harmless(&outputs, &options->files) &&
                            report_deliver(&report, options, STDOUT_FILENO);
    report_free(&report);
    return done ? STATUS_DONE : STATUS_FAILED;
}
