#include "tool/generate/settings.h"

#include "tool/cli/messages.h"
#include "tool/cli/values.h"
#include "tool/compiler/words.h"

#include <getopt.h>
#include <limits.h>
#include <string.h>

static const char help[] =
    "Usage: constpack generate [OPTIONS] TABLES.json\n"
    "\n"
    "Prints C in which the rows of all arrays overlap in one pool, behind pointers.\n"
    "TABLES.json, or - for standard input, is of this form (null is an absent row):\n"
    "  {\"arrays\": [{\"name\": \"steps\", \"type\": \"int\", \"values\": [[1, 2], null, [2]]}]}\n"
    "\n"
    "The target:\n"
    "  --int-bytes=2|4       default 4\n"
    "  --long-bytes=4|8      default 4\n"
    "  --double-bytes=4|8    default 8, or 4 with --int-bytes=2\n"
    "  --endian=little|big   default little\n"
    "  --unaligned           it can read any type at any address\n"
    "\n"
    "The output:\n"
    "  -o, --output=FILE     write to FILE, not to standard output\n"
    "  --static              define everything static\n"
    "  --no-const            define nothing const\n"
    "  --pool-name=NAME      default: the first array's name and _pool\n"
    "  --plain               ordinary arrays with no pool, as a reference\n"
    "  --format=c|json       json prints the sizes instead of C\n"
    "  -q, --quiet           print no warnings\n"
    "\n"
    "The search:\n"
    "  --methods=LIST        subarray,overlap; the other methods have no effect here\n"
    "  --tie=RULE            among equal overlaps: first (default), last or random\n"
    "  --seed=N              the seed for --tie=random\n"
    "  --lossy=GLOB:LIMIT    let these arrays change by a mean error below LIMIT\n"
    "\n"
    "Example:\n"
    "  constpack generate --int-bytes=2 --unaligned --static -o tables.h tables.json\n";

enum {
    INT_BYTES = UCHAR_MAX + 1,
    LONG_BYTES,
    DOUBLE_BYTES,
    ENDIAN,
    UNALIGNED,
    STATIC,
    NO_CONST,
    POOL_NAME,
    PLAIN,
    FORMAT,
    METHODS,
    TIE,
    SEED,
    LOSSY
};

static const struct option options[] = {{"int-bytes", required_argument, NULL, INT_BYTES},
                                        {"long-bytes", required_argument, NULL, LONG_BYTES},
                                        {"double-bytes", required_argument, NULL, DOUBLE_BYTES},
                                        {"endian", required_argument, NULL, ENDIAN},
                                        {"unaligned", no_argument, NULL, UNALIGNED},
                                        {"output", required_argument, NULL, 'o'},
                                        {"static", no_argument, NULL, STATIC},
                                        {"no-const", no_argument, NULL, NO_CONST},
                                        {"pool-name", required_argument, NULL, POOL_NAME},
                                        {"plain", no_argument, NULL, PLAIN},
                                        {"format", required_argument, NULL, FORMAT},
                                        {"quiet", no_argument, NULL, 'q'},
                                        {"methods", required_argument, NULL, METHODS},
                                        {"tie", required_argument, NULL, TIE},
                                        {"seed", required_argument, NULL, SEED},
                                        {"lossy", required_argument, NULL, LOSSY},
                                        {"help", no_argument, NULL, 'h'},
                                        {0}};

static const char *name_of(int id)
{
    const struct option *option = options;
    while (option->name && option->val != id)
        option++;
    return option->name;
}

/* Sets whether the value is the second of the choices. */
static bool set_choice(const char *value, const char *choices, bool *is_second)
{
    unsigned position = 0;
    const bool is_valid = parse_choice(value, choices, &position);
    *is_second = position == 1;
    return is_valid;
}

/* The value must be `least` or twice that. */
static bool set_size(const char *value, unsigned least, unsigned *bytes)
{
    uint64_t number = 0;
    const bool is_valid = parse_number(value, least, 2 * least, &number) && number % least == 0;
    *bytes = (unsigned)number;
    return is_valid;
}

static bool add_lossy_rule(GenerateSettings *settings, const char *value)
{
    LossyRule rule;
    if (!parse_lossy_rule(value, &settings->arena, &rule))
        return false;
    PUSH(settings->lossy, rule);
    return true;
}

/* NULL, or what the option takes instead of `value`. */
static const char *set_value(GenerateSettings *settings, int id, const char *value)
{
    switch (id) {
    case INT_BYTES:
        return set_size(value, 2, &settings->sizes.int_bytes) ? NULL : "2 or 4";
    case LONG_BYTES:
        return set_size(value, 4, &settings->sizes.long_bytes) ? NULL : "4 or 8";
    case DOUBLE_BYTES:
        return set_size(value, 4, &settings->sizes.double_bytes) ? NULL : "4 or 8";
    case ENDIAN:
        return set_choice(value, "little big", &settings->style.is_big_endian) ? NULL
                                                                               : "little or big";
    case FORMAT:
        return set_choice(value, "c json text", &settings->wants_json) ? NULL : "c or json";
    case 'o':
        settings->output = value;
        return *value ? NULL : "a file";
    case POOL_NAME:
        settings->style.pool_name = value;
        return is_c_identifier(value) ? NULL : EXPECTED_IDENTIFIER;
    case METHODS:
        return parse_methods(value, &settings->search.methods) ? NULL : EXPECTED_METHODS;
    case TIE:
        return parse_tie(value, &settings->search.tie) ? NULL : EXPECTED_TIE;
    case SEED:
        return parse_seed(value, &settings->search.seed) ? NULL : EXPECTED_SEED;
    case LOSSY:
        return add_lossy_rule(settings, value) ? NULL : EXPECTED_LOSSY;
    default:
        return NULL;
    }
}

static void set_switch(GenerateSettings *settings, int id)
{
    settings->style.is_unaligned |= id == UNALIGNED;
    settings->style.is_static |= id == STATIC;
    settings->style.is_mutable |= id == NO_CONST;
    settings->style.is_plain |= id == PLAIN;
    settings->is_quiet |= id == 'q';
    settings->wants_help |= id == 'h';
}

static bool reject_option(int id, const char *word)
{
    if (optopt && name_of(optopt))
        return show_error("--%s takes %s value", name_of(optopt), id == ':' ? "a" : "no");
    if (optopt)
        return show_error("unknown option '-%c'; see constpack generate --help", optopt);
    return show_error("unknown option '%s'; see constpack generate --help", word);
}

static bool read_words(int count, char **words, GenerateSettings *settings)
{
    optind = 0;
    for (int id; (id = getopt_long(count, words, ":o:qh", options, NULL)) != -1;) {
        if (id == '?' || id == ':')
            return reject_option(id, words[optind - 1]);
        set_switch(settings, id);
        const char *expected = optarg ? set_value(settings, id, optarg) : NULL;
        if (expected)
            return show_error("--%s takes %s, not '%s'", name_of(id), expected, optarg);
    }
    if (optind != count - 1)
        return settings->wants_help ||
               show_error("generate takes one JSON file; see constpack generate --help");
    settings->input = words[optind];
    return true;
}

bool generate_settings_parse(int argc, char **argv, GenerateSettings *settings)
{
    *settings = (GenerateSettings){.sizes = {.int_bytes = 4, .long_bytes = 4},
                                   .search = {.methods = CP_ALL_METHODS, .effort = CP_FULL_EFFORT}};
    Words words = {0};
    RESERVE(words, (size_t)argc);
    const char *error = NULL;
    for (int i = 0; i < argc && !error; i++)
        error = words_expand(argv[i], NULL, &settings->arena, &words);
    const bool is_valid = error ? show_error("%s", error)
                                : read_words((int)words.count, (char **)words.items, settings);
    RELEASE(words);
    /* avr-gcc, the usual compiler with a 16-bit int, has a 32-bit double. */
    if (!settings->sizes.double_bytes)
        settings->sizes.double_bytes = settings->sizes.int_bytes == 2 ? 4 : 8;
    return is_valid;
}

void generate_settings_free(GenerateSettings *settings)
{
    RELEASE(settings->lossy);
    cp_arena_free(&settings->arena);
}

void generate_help(Text *out)
{
    text_add(out, help);
}
