/* The command line of every command but `generate`. */
#ifndef CONSTPACK_CLI_OPTIONS_H
#define CONSTPACK_CLI_OPTIONS_H

#include "tool/driver/pack.h"

#define DISABLING_VARIABLE "CONSTPACK_DISABLE"
#define OPTIONS_VARIABLE "CONSTPACK_OPTIONS"

typedef enum {
    COMMAND_CHECK = 1 << 0,
    COMMAND_DIFF = 1 << 1,
    COMMAND_REWRITE = 1 << 2,
    COMMAND_LAUNCH = 1 << 3,
    COMMAND_TOTAL = 1 << 4,
    COMMAND_BUILD = 1 << 5,
    COMMAND_ESTIMATE = 1 << 6
} Command;

typedef struct {
    Command command;
    PackOptions pack;
    ReportStyle style;
    const char *compiler, *database, *object_glob;
    const char *output_folder, *report_file, *dependency_file, *log_file;
    bool wants_help, is_disabled, packs_at_link;
    bool sets_jobs;
    const char *link_option; /* one on the command line that needs --at-link */
    Words option_words;      /* as they were given */
    Words files;
    Words compiler_words; /* the flags after `--`; for `launch` and `build`, the whole command */
    Arena arena;
} Options;

/* Reads CONSTPACK_OPTIONS, then the words after the command's name. On wrong usage it says why and
 * gives false. Either way, release with options_free. */
bool options_parse(Command command, const Words *words, Options *options);
void options_free(Options *options);

#endif
