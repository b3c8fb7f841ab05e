/* Every option, once: for the parser and for --help. */
#ifndef CONSTPACK_CLI_OPTION_TABLE_H
#define CONSTPACK_CLI_OPTION_TABLE_H

#include "tool/cli/options.h"

typedef enum {
    OPTION_COMPILER,
    OPTION_DATABASE,
    OPTION_OBJECTS,
    OPTION_OUTPUT,
    OPTION_DEPFILE,
    OPTION_WHOLE_PROGRAM,
    OPTION_NO_OUTSIDE_CALLS,
    OPTION_AT_LINK,
    OPTION_KEEP_SOURCES,
    OPTION_FIT,
    OPTION_TIME_PRICE,
    OPTION_PROFILE,
    OPTION_MAX_LOADS,
    OPTION_METHODS,
    OPTION_TIE,
    OPTION_SEED,
    OPTION_ONLY,
    OPTION_EXCLUDE,
    OPTION_SHARE_ADDRESSES,
    OPTION_ASSUME_ALL_USED,
    OPTION_PRIVATE_STRUCT,
    OPTION_LOSSY,
    OPTION_POOL_NAME,
    OPTION_HANDLE_BASE,
    OPTION_CHECK_READS,
    OPTION_NO_SIZE_VETO,
    OPTION_FORMAT,
    OPTION_REPORT,
    OPTION_LOG,
    OPTION_JOBS,
    OPTION_VERBOSE,
    OPTION_QUIET,
    OPTION_HELP,
    OPTION_COUNT
} OptionId;

typedef struct {
    const char *name, *alias;
    const char *value;    /* its placeholder in the help; NULL if it takes none */
    const char *expected; /* ends the sentence "NAME takes ..." */
    unsigned commands;    /* of Command */
    const char *help;
} OptionSpec;

extern const OptionSpec option_table[OPTION_COUNT];

#endif
