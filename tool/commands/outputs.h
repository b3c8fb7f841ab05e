/* Where `rewrite` puts its files, and the care that no output lands on an input. Functions that
 * give false have printed why. */
#ifndef CONSTPACK_COMMANDS_OUTPUTS_H
#define CONSTPACK_COMMANDS_OUTPUTS_H

#include "tool/commands/inputs.h"

/* One path under the output folder for each input: its path from the current folder, with "__"
 * for each "..". */
bool outputs_choose(const Inputs *inputs, const char *folder, Arena *arena, Words *outputs);

/* Whether `path` could be written, once `coming_folder` is made. That may be NULL. */
bool output_is_possible(const char *path, const char *coming_folder);

/* Whether no output is one of `inputs`, by any name or link. */
bool outputs_are_harmless(const Words *outputs, const Words *inputs);

/* A Make rule by which `target` depends on `files_read`, each of which may vanish. */
void dependency_rule_render(const char *target, const Words *files_read, Text *rule);

/* To the --report file if there is one, else to `descriptor`. */
bool report_deliver(const Report *report, const Options *options, int descriptor);

#endif
