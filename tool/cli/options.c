#include "tool/cli/options.h"

#include "tool/cli/messages.h"
#include "tool/cli/option_table.h"
#include "tool/cli/values.h"
#include "tool/compiler/words.h"
#include "tool/system/files.h"
#include "tool/system/workers.h"

#include <math.h>
#include <string.h>

typedef struct {
    Options *options;
    Words words;
    size_t at;
    bool is_environment;
} OptionParser;

static bool set_number(const char *value, unsigned least, unsigned most, unsigned *setting)
{
    uint64_t number;
    if (!parse_number(value, least, most, &number))
        return false;
    *setting = (unsigned)number;
    return true;
}

static bool set_format(const char *value, ReportFormat *format)
{
    unsigned position;
    if (!parse_choice(value, "text json sarif html", &position))
        return false;
    *format = (ReportFormat)position;
    return true;
}

static bool set_time_price(PackOptions *pack, const char *value)
{
    uint64_t number = 0;
    bool is_infinite = strcmp(value, "no-slower") == 0;
    if (!is_infinite && strcmp(value, "smallest") != 0 && !parse_number(value, 0, 100000, &number))
        return false;
    pack->time_price = is_infinite ? (double)INFINITY : (double)number;
    pack->has_time_price = true;
    return true;
}

static bool add_lossy_rule(Options *options, const char *value)
{
    LossyRule rule;
    if (!parse_lossy_rule(value, &options->arena, &rule))
        return false;
    PUSH(options->pack.lossy, rule);
    return true;
}

static bool add_word(Words *words, const char *value)
{
    PUSH(*words, value);
    return true;
}

static bool set_string(const char **setting, const char *value)
{
    *setting = value;
    return true;
}

static bool set_value(Options *options, OptionId id, const char *value)
{
    PackOptions *pack = &options->pack;
    switch (id) {
    case OPTION_COMPILER:
        return set_string(&options->compiler, value);
    case OPTION_DATABASE:
        return set_string(&options->database, value);
    case OPTION_OBJECTS:
        return set_string(&options->object_glob, value);
    case OPTION_OUTPUT:
        return set_string(&options->output_folder, value);
    case OPTION_DEPFILE:
        return set_string(&options->dependency_file, value);
    case OPTION_REPORT:
        return set_string(&options->report_file, value);
    case OPTION_LOG:
        return set_string(&options->log_file, value);
    case OPTION_POOL_NAME:
        return is_c_identifier(value) && set_string(&pack->pool_name, value);
    case OPTION_KEEP_SOURCES:
        return set_string(&pack->review_folder, value);
    case OPTION_HANDLE_BASE:
        return parse_page_address(value, &pack->assumed.handle_base);
    case OPTION_TIME_PRICE:
        return set_time_price(pack, value);
    case OPTION_PROFILE:
        return set_string(&pack->profile_path,
                          path_join(&options->arena, current_folder(&options->arena), value));
    case OPTION_MAX_LOADS:
        return set_number(value, 0, 2, &pack->max_loads);
    case OPTION_JOBS:
        return set_number(value, 1, MAX_JOBS, &pack->jobs);
    case OPTION_METHODS:
        return parse_methods(value, &pack->search.methods);
    case OPTION_TIE:
        return parse_tie(value, &pack->search.tie);
    case OPTION_SEED:
        return parse_seed(value, &pack->search.seed);
    case OPTION_ONLY:
        return add_word(&pack->only, value);
    case OPTION_EXCLUDE:
        return add_word(&pack->exclude, value);
    case OPTION_PRIVATE_STRUCT:
        return is_c_identifier(value) && add_word(&pack->assumed.private_structs, value);
    case OPTION_LOSSY:
        return add_lossy_rule(options, value);
    case OPTION_FORMAT:
        return set_format(value, &options->style.format);
    default:
        return false;
    }
}

static void set_switch(Options *options, OptionId id)
{
    options->pack.assumed.is_whole_program |=
        id == OPTION_WHOLE_PROGRAM || id == OPTION_NO_OUTSIDE_CALLS;
    options->pack.assumed.has_all_callers |= id == OPTION_NO_OUTSIDE_CALLS;
    options->pack.assumed.shares_addresses |= id == OPTION_SHARE_ADDRESSES;
    options->pack.assume_all_used |= id == OPTION_ASSUME_ALL_USED;
    options->pack.ignore_size |= id == OPTION_NO_SIZE_VETO || id == OPTION_CHECK_READS;
    options->pack.checks_reads |= id == OPTION_CHECK_READS;
    options->pack.packs_only_to_fit |= id == OPTION_FIT;
    options->wants_help |= id == OPTION_HELP;
    options->packs_at_link |= id == OPTION_AT_LINK;
    if (id == OPTION_VERBOSE || id == OPTION_QUIET)
        options->style.verbosity = id == OPTION_VERBOSE ? 1 : -1;
}

/* Whether `word` is the option `name`; `*value` is then what is attached, as in -j4 or --tie=last.
 */
static bool matches(const char *word, const char *name, bool takes_value, const char **value)
{
    if (!name || !starts_with(word, name))
        return false;
    const char *rest = word + strlen(name);
    bool is_long = name[1] == '-';
    *value = *rest ? rest + is_long : NULL;
    return !*rest || (is_long ? *rest == '=' : takes_value);
}

static const OptionSpec *find_option(const char *word, const char **value)
{
    for (const OptionSpec *spec = option_table; spec < option_table + OPTION_COUNT; spec++)
        if (matches(word, spec->name, spec->value, value) ||
            matches(word, spec->alias, spec->value, value))
            return spec;
    return NULL;
}

static bool reject_unknown(const OptionParser *parser, const char *word, const char *where)
{
    bool takes_flags =
        !(parser->options->command & (COMMAND_LAUNCH | COMMAND_TOTAL | COMMAND_BUILD));
    bool is_for_compiler = takes_flags && !parser->is_environment && word[1] != '-';
    return show_error("unknown option '%s'%s; %s", word, where,
                      is_for_compiler ? "compiler flags go after --" : "see constpack --help");
}

static bool read_option(OptionParser *parser, const char *word)
{
    const char *value, *where = parser->is_environment ? " in " OPTIONS_VARIABLE : "";
    const OptionSpec *spec = find_option(word, &value);
    if (!spec)
        return reject_unknown(parser, word, where);
    if (spec->value && !value && parser->at < parser->words.count)
        value = parser->words.items[parser->at++];
    /* One environment serves all commands, so each takes from it only what applies. */
    if (!(spec->commands & parser->options->command))
        return parser->is_environment ||
               show_error("%s does not apply to this command; see constpack --help", spec->name);
    OptionId id = (OptionId)(spec - option_table);
    parser->options->sets_jobs |= id == OPTION_JOBS;
    if (!parser->is_environment &&
        (id == OPTION_COMPILER || id == OPTION_FORMAT || id == OPTION_REPORT || id == OPTION_FIT ||
         id == OPTION_KEEP_SOURCES))
        parser->options->link_option = spec->name;
    if (!spec->value) {
        set_switch(parser->options, id);
        return !value || show_error("%s%s takes no value", spec->name, where);
    }
    if (!value || !*value)
        return show_error("%s%s takes %s", spec->name, where, spec->expected);
    return set_value(parser->options, id, value) ||
           show_error("%s%s takes %s, not '%s'", spec->name, where, spec->expected, value);
}

static Words unread_words(const OptionParser *parser)
{
    return (Words){parser->words.items + parser->at, parser->words.count - parser->at, 0};
}

static bool splice_file(OptionParser *parser, const char *word)
{
    Words spliced = {0}, rest = unread_words(parser);
    const char *error = words_expand(word, NULL, &parser->options->arena, &spliced);
    words_add_all(&spliced, &rest);
    RELEASE(parser->words);
    parser->words = spliced;
    parser->at = 0;
    return !error || show_error("%s", error);
}

static void hand_rest_to_compiler(OptionParser *parser)
{
    Words rest = unread_words(parser);
    words_add_all(&parser->options->compiler_words, &rest);
    parser->at = parser->words.count;
}

static bool read_word(OptionParser *parser)
{
    const char *word = parser->words.items[parser->at++];
    bool is_separator = strcmp(word, "--") == 0;
    if (word[0] == '@')
        return splice_file(parser, word);
    if (word[0] == '-' && !is_separator) {
        size_t first = parser->at - 1;
        bool is_valid = read_option(parser, word);
        words_add_all(&parser->options->option_words,
                      &(Words){parser->words.items + first, parser->at - first, 0});
        return is_valid;
    }
    if (parser->is_environment)
        return show_error(OPTIONS_VARIABLE " holds '%s', which is no option", word);
    if (is_separator || (parser->options->command & (COMMAND_LAUNCH | COMMAND_BUILD))) {
        parser->at -= !is_separator;
        hand_rest_to_compiler(parser);
    } else {
        PUSH(parser->options->files, word);
    }
    return true;
}

static bool read_all(OptionParser *parser)
{
    bool is_valid = true;
    while (is_valid && parser->at < parser->words.count)
        is_valid = read_word(parser);
    RELEASE(parser->words);
    return is_valid;
}

static bool read_environment(Options *options)
{
    OptionParser parser = {.options = options, .is_environment = true};
    const char *text = getenv(OPTIONS_VARIABLE);
    bool is_closed = words_split(text ? text : "", QUOTING_SHELL, &options->arena, &parser.words);
    return read_all(&parser) && (is_closed || show_error(OPTIONS_VARIABLE " leaves a quote open"));
}

static bool is_complete(const Options *options)
{
    if (options->command == COMMAND_LAUNCH && options->link_option && !options->packs_at_link &&
        !options->is_disabled)
        return show_error("%s does not apply to launch without --at-link", options->link_option);
    if (options->pack.assumed.private_structs.count && !options->packs_at_link &&
        !options->pack.assumed.has_all_callers && !options->is_disabled)
        return show_error("--private-struct needs --at-link or --no-outside-calls");
    if (options->command == COMMAND_LAUNCH)
        return options->compiler_words.count || show_error("launch needs a compiler to run");
    if (options->command == COMMAND_BUILD)
        return options->compiler_words.count ||
               show_error("build needs a command to run, such as make");
    if (options->command == COMMAND_ESTIMATE && options->style.format > FORMAT_JSON)
        return show_error("estimate gives only text or json");
    if (options->command == COMMAND_ESTIMATE)
        return options->files.count == 1 || show_error("estimate needs one linked image");
    if (options->command == COMMAND_TOTAL)
        return options->files.count || options->log_file ||
               show_error("total needs the file that launch --log wrote");
    if (!options->files.count && !options->database)
        return show_error("no input files; name some, or give -p DIR");
    if (options->object_glob && !options->database)
        return show_error("--objects needs -p DIR");
    return options->command != COMMAND_REWRITE || options->output_folder ||
           show_error("rewrite needs -o DIR");
}

bool options_parse(Command command, const Words *words, Options *options)
{
    /* Under `launch`, the build itself keeps the processors busy. */
    unsigned processors = LESSER(processor_count(), (unsigned)MAX_JOBS);
    unsigned jobs = command == COMMAND_LAUNCH ? 1 : processors;
    *options = (Options){.command = command,
                         .pack = {.search = {.methods = CP_ALL_METHODS, .effort = CP_FULL_EFFORT},
                                  .max_loads = 1,
                                  .jobs = jobs},
                         .packs_at_link = command == COMMAND_BUILD};
    const char *disabling = getenv(DISABLING_VARIABLE);
    options->is_disabled =
        command == COMMAND_LAUNCH && disabling && *disabling && strcmp(disabling, "0") != 0;
    if (!options->is_disabled && !read_environment(options))
        return false;
    OptionParser parser = {.options = options};
    words_add_all(&parser.words, words);
    if (!read_all(&parser))
        return false;
    if (!options->pack.has_time_price && !options->pack.ignore_size)
        options->pack.time_price = USUAL_TIME_PRICE;
    /* Nothing else runs beside a link. And one file alone has only a text report. */
    if (options->packs_at_link && !options->sets_jobs)
        options->pack.jobs = processors;
    if (command == COMMAND_LAUNCH && !options->packs_at_link)
        options->style.format = FORMAT_TEXT;
    return options->wants_help || is_complete(options);
}

void options_free(Options *options)
{
    RELEASE(options->pack.only);
    RELEASE(options->pack.exclude);
    RELEASE(options->pack.assumed.private_structs);
    RELEASE(options->pack.lossy);
    RELEASE(options->files);
    RELEASE(options->option_words);
    RELEASE(options->compiler_words);
    cp_arena_free(&options->arena);
}
