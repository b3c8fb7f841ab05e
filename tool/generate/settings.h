/* The command line of `generate`. */
#ifndef CONSTPACK_GENERATE_SETTINGS_H
#define CONSTPACK_GENERATE_SETTINGS_H

#include "rewrite/generate/arrays.h"
#include "tool/select/options.h"

/* The sizes that differ between targets. */
typedef struct {
    unsigned int_bytes, long_bytes, double_bytes;
} TypeSizes;

typedef struct {
    const char *input, *output;
    TypeSizes sizes;
    DataStyle style;
    CpSearch search;
    LossyRules lossy;
    bool wants_json, wants_help, is_quiet;
    Arena arena;
} GenerateSettings;

/* On wrong usage it says why and gives false. Either way, release with generate_settings_free. */
bool generate_settings_parse(int argc, char **argv, GenerateSettings *settings);
void generate_settings_free(GenerateSettings *settings);

void generate_help(Text *out);

#endif
