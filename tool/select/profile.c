#include "tool/select/profile.h"

#include "tool/system/files.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>

/* In a file whose source is not at hand. */
enum { INSTRUCTIONS_PER_LINE = 2 };

typedef struct {
    Profile *profile;
    NameMap numbers;        /* path -> 1 + its file */
    uint32_t open;          /* 1 + the file whose record is being read, or 0 */
    uint32_t function_line; /* of the last FNL */
} ProfileReader;

/* Takes a number and the comma after it, if there is one. */
static bool take_number(const char **at, double most, double *number)
{
    size_t digits = strspn(*at, "0123456789");
    const char *end = *at + digits;
    *number = strtod(*at, NULL);
    *at = end + (*end == ',');
    return digits && (!*end || *end == ',') && *number <= most;
}

static void open_record(ProfileReader *reader, const char *path)
{
    Profile *profile = reader->profile;
    uint32_t *number = name_map_at(&reader->numbers, path, strlen(path));
    if (!*number) {
        PUSH(profile->files, (ProfiledFile){.path = arena_string(&profile->arena, path)});
        *number = (uint32_t)profile->files.count;
    }
    reader->open = *number;
}

/* DA:line,count[,checksum] */
static bool add_line(ProfiledFile *file, const char *at)
{
    double line, count;
    if (!take_number(&at, UINT32_MAX, &line) || !take_number(&at, (double)UINT64_MAX, &count))
        return false;
    PUSH(file->lines, (LineCount){(uint32_t)line, count});
    return true;
}

/* llvm-cov puts its file and a colon before the name of a static function. */
static void add_name(ProfiledFile *file, uint32_t line, const char *name, Arena *arena)
{
    name = strrchr(name, ':') ? strrchr(name, ':') + 1 : name;
    PUSH(file->functions, (FunctionLine){line, arena_string(arena, name)});
}

/* From lcov 2.2 on: FNL:index,line[,last line] and then FNA:index,count,name */
static bool add_function_part(ProfileReader *reader, ProfiledFile *file, const char *at,
                              bool is_name)
{
    double index, number;
    if (!take_number(&at, UINT32_MAX, &index) ||
        !take_number(&at, is_name ? (double)UINT64_MAX : UINT32_MAX, &number))
        return false;
    if (is_name)
        add_name(file, reader->function_line, at, &reader->profile->arena);
    else
        reader->function_line = (uint32_t)number;
    return true;
}

/* FN:line[,last line],name */
static bool add_function(ProfiledFile *file, const char *at, Arena *arena)
{
    double line, last;
    if (!take_number(&at, UINT32_MAX, &line) ||
        (isdigit((unsigned char)*at) && strchr(at, ',') && !take_number(&at, UINT32_MAX, &last)))
        return false;
    add_name(file, (uint32_t)line, at, arena);
    return true;
}

/* Kinds of line that say nothing of counts are passed over. */
static bool read_line(ProfileReader *reader, const char *line)
{
    ProfiledFile *file = reader->open ? &reader->profile->files.items[reader->open - 1] : NULL;
    size_t tag = strspn(line, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    if (strcmp(line, "end_of_record") == 0) {
        reader->open = 0;
        return file;
    }
    if (starts_with(line, "SF:")) {
        open_record(reader, line + tag + 1);
        return !file && line[tag + 1];
    }
    if (starts_with(line, "DA:"))
        return file && add_line(file, line + tag + 1);
    if (starts_with(line, "FN:"))
        return file && add_function(file, line + tag + 1, &reader->profile->arena);
    if (starts_with(line, "FNL:") || starts_with(line, "FNA:"))
        return file && add_function_part(reader, file, line + tag + 1, line[2] == 'A');
    return !*line || *line == '#' || (tag && line[tag] == ':');
}

static int by_line(const void *left, const void *right)
{
    return ORDER(((const LineCount *)left)->line, ((const LineCount *)right)->line);
}

/* A file has a record for each run, and a header one for each file that includes it. */
static void add_up_lines(ProfiledFile *file)
{
    SORT(file->lines, by_line);
    size_t kept = 0;
    EACH(line, file->lines) {
        file->line_runs += line->count;
        if (kept && file->lines.items[kept - 1].line == line->line)
            file->lines.items[kept - 1].count += line->count;
        else
            file->lines.items[kept++] = *line;
    }
    file->lines.count = kept;
}

/* Cuts the text into lines. */
static const char *parse(Profile *profile, Text *text, Arena *arena)
{
    ProfileReader reader = {.profile = profile};
    size_t number = 0;
    bool is_valid = true;
    for (size_t at = 0, size; is_valid && at < text->count; at += size + 1, number++) {
        char *line = text->items + at;
        size = strcspn(line, "\n");
        is_valid = line[size] || at + size == text->count;
        line[size - (size && line[size - 1] == '\r')] = '\0';
        is_valid = is_valid && read_line(&reader, line);
    }
    name_map_free(&reader.numbers);
    bool has_run = false;
    EACH(file, profile->files) {
        add_up_lines(file);
        has_run |= file->line_runs > 0;
    }
    if (!is_valid)
        return arena_printf(arena, "line %zu does not belong in an LCOV tracefile", number);
    if (reader.open)
        return "it ends within a record, so it is cut short";
    return has_run ? NULL : "it counts no line that ran";
}

/* The names of folders and the file that two paths end with alike. */
static unsigned common_tail(const char *a, const char *b)
{
    size_t i = strlen(a), k = strlen(b);
    unsigned names = 0;
    for (; i && k && a[i - 1] == b[k - 1]; i--, k--)
        names += a[i - 1] == '/';
    return names + ((!i || a[i - 1] == '/') && (!k || b[k - 1] == '/'));
}

/* The profile may come from a build in another folder. Gives 1 + the one best file, or 0. */
static uint32_t find_file(const Profile *profile, const char *path)
{
    uint32_t best = 0;
    unsigned longest = 0;
    for (uint32_t i = 0; i < profile->files.count; i++) {
        unsigned names = common_tail(path, profile->files.items[i].path);
        best = names > longest ? i + 1 : names == longest ? 0 : best;
        longest = GREATER(longest, names);
    }
    return best;
}

typedef struct {
    size_t agreeing;          /* functions that start where the profile says */
    const Routine *differing; /* one that does not */
    uint32_t differing_line;
} Agreement;

static Agreement compare_functions(const ProfiledFile *file, const Summary *summary, Name source)
{
    Agreement agreement = {0};
    NameMap routines = {0};
    for (uint32_t i = 0; i < summary->routines.count; i++) {
        const char *name = summary_string(summary, summary->routines.items[i].name);
        if (summary->routines.items[i].site.file == source)
            *name_map_at(&routines, name, strlen(name)) = i + 1;
    }
    EACH(function, file->functions) {
        uint32_t number = name_map_get(&routines, function->name, strlen(function->name));
        const Routine *routine = number ? &summary->routines.items[number - 1] : NULL;
        /* Tools differ on where a function is that a macro makes. */
        if (routine && (!routine->body_line || (function->line >= routine->site.line &&
                                                function->line <= routine->body_line)))
            agreement.agreeing++;
        else if (routine)
            agreement = (Agreement){agreement.agreeing, routine, function->line};
    }
    name_map_free(&routines);
    return agreement;
}

/* A file that only has the same name shares no function with the record. */
static const char *match_unit(Profile *profile, const Unit *unit, uint32_t number, size_t *matched,
                              Arena *arena)
{
    const Summary *summary = &unit->summary;
    EACH(routine, summary->routines) {
        uint32_t key[] = {number, routine->site.file};
        size_t known = profile->matches.count;
        uint32_t *match = name_map_at(&profile->matches, key, sizeof key);
        if (profile->matches.count == known)
            continue;
        const char *source = summary_string(summary, routine->site.file);
        uint32_t found = find_file(
            profile, path_absolute(arena, path_join(arena, unit->compilation->directory, source)));
        if (!found)
            continue;
        const ProfiledFile *file = &profile->files.items[found - 1];
        Agreement agreement = compare_functions(file, summary, routine->site.file);
        if (agreement.differing)
            return arena_printf(arena,
                                "it is of another version of %s: it has %s at line %u, not %u",
                                source, summary_string(summary, agreement.differing->name),
                                agreement.differing_line, agreement.differing->site.line);
        *match = agreement.agreeing || !file->functions.count ? found : 0;
        *matched += *match != 0;
        profile->files.items[found - 1].is_matched |= *match != 0;
    }
    return NULL;
}

/* The counts of a header's function are those of all its copies, so only one is added. */
static void count_instructions(Profile *profile, const Unit *units, size_t count)
{
    NameMap first_units = {0};
    for (uint32_t unit = 0; unit < count; unit++) {
        const Summary *summary = &units[unit].summary;
        EACH(region, summary->regions) {
            Site site = summary->routines.items[region->routine].site;
            uint32_t source[] = {unit, site.file};
            uint32_t function[] = {name_map_get(&profile->matches, source, sizeof source),
                                   site.line};
            uint32_t *first = name_map_at(&first_units, function, sizeof function);
            *first = *first ? *first : unit + 1;
            double runs;
            site.line = region->line;
            if (*first == unit + 1 && profile_count(profile, unit, site, &runs))
                profile->instructions += runs * region->instructions;
        }
    }
    EACH(file, profile->files)
        profile->instructions += file->is_matched ? 0 : file->line_runs * INSTRUCTIONS_PER_LINE;
    name_map_free(&first_units);
}

static bool names_existing_file(const Profile *profile)
{
    EACH(file, profile->files)
        if (file_identity(file->path))
            return true;
    return false;
}

const char *profile_load(Profile *profile, const char *path, const Unit *units, size_t count,
                         bool is_whole_program, Arena *arena)
{
    *profile = (Profile){0};
    Text text = {0};
    const char *cause = file_read(path, &text) ? parse(profile, &text, arena) : strerror(errno);
    RELEASE(text);
    size_t matched = 0, routines = 0;
    for (uint32_t i = 0; i < count && !cause; i++) {
        cause = match_unit(profile, &units[i], i, &matched, arena);
        routines += units[i].summary.routines.count;
    }
    if (!cause && routines && !matched && (is_whole_program || !names_existing_file(profile)))
        cause =
            arena_printf(arena, "it is of other sources, such as %s", profile->files.items->path);
    if (!cause)
        count_instructions(profile, units, count);
    return cause ? arena_printf(arena, "constpack: error: cannot use the profile %s: %s\n",
                                path_for_display(arena, path), cause)
                 : NULL;
}

void profile_free(Profile *profile)
{
    EACH(file, profile->files) {
        RELEASE(file->lines);
        RELEASE(file->functions);
    }
    RELEASE(profile->files);
    name_map_free(&profile->matches);
    cp_arena_free(&profile->arena);
}

/* A statement of several lines may have its count at an earlier one. */
bool profile_count(const Profile *profile, uint32_t unit, Site site, double *count)
{
    uint32_t key[] = {unit, site.file}, number = name_map_get(&profile->matches, key, sizeof key);
    if (!number)
        return false;
    const ProfiledFile *file = &profile->files.items[number - 1];
    size_t low = 0, high = file->lines.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (file->lines.items[middle].line <= site.line)
            low = middle + 1;
        else
            high = middle;
    }
    *count = low ? file->lines.items[low - 1].count : 0;
    return true;
}
