#include "tool/link/trust.h"

#include "tool/compiler/flags.h"
#include "tool/compiler/harmless.h"
#include "tool/compiler/names.h"
#include "tool/link/journal.h"
#include "tool/system/files.h"
#include "tool/system/process.h"
#include "tool/system/scratch.h"

#include <string.h>

static void add_compiler(Trust *trust, const char *name)
{
    const char *path = find_program(name, current_folder(trust->arena), trust->arena);
    if (path && file_identity(path))
        PUSH(trust->compilers, (TrustedCompiler){path, file_identity(path)});
}

/* A toolchain's C++ driver or its linker implies its C compiler. */
static void add_implied_compilers(Trust *trust, const char *program)
{
    static const struct {
        const char *part, *replacement;
    } siblings[] = {{"clang++", "clang"}, {"g++", "gcc"},    {"c++", "cc"},
                    {"ld.lld", "clang"},  {"ld.bfd", "gcc"}, {"ld.gold", "gcc"},
                    {"ld.mold", "gcc"},   {"mold", "gcc"},   {"ld", "gcc"}};
    const char *name = path_base_name(program);
    for (size_t i = 0; i < COUNT_OF(siblings); i++) {
        const char *found = strstr(name, siblings[i].part);
        if (found && (found == name || found[-1] == '-'))
            add_compiler(trust,
                         arena_printf(trust->arena, "%.*s%s%s", (int)(found - program), program,
                                      siblings[i].replacement, found + strlen(siblings[i].part)));
    }
}

void trust_start(Trust *trust, const CompilerCommand *link, const char *named_compiler,
                 Arena *arena)
{
    *trust = (Trust){link, .has_all_on_path = is_under_build(), .arena = arena};
    Words folders = {0};
    list_search_path(&folders, arena);
    EACH(folder, folders)
        trust->searches_relative_folders |= **folder != '/';
    RELEASE(folders);
    Words program = program_words(&link->compilation, arena);
    if (!link->calls_linker)
        add_compiler(trust, LAST(program));
    add_implied_compilers(trust, LAST(program));
    if (named_compiler)
        add_compiler(trust, named_compiler);
}

void trust_free(Trust *trust)
{
    RELEASE(trust->compilers);
}

static const char *without_dashes(const char *flag)
{
    return flag + strspn(flag, "-");
}

static bool link_has_flag(const Trust *trust, const char *flag, const char *value)
{
    const Words *flags = &trust->link->compilation.flags;
    for (size_t i = 0; i < flags->count; i++) {
        const char *word = flags->items[i];
        const char *next =
            flag_describe(word).takes_next_word && i + 1 < flags->count ? flags->items[++i] : NULL;
        if (*word == '-' && *flag == '-' && !next == !value &&
            strcmp(without_dashes(word), without_dashes(flag)) == 0 &&
            (!value || strcmp(next, value) == 0))
            return true;
    }
    return false;
}

static bool has_links_wrappers(const Words *program, const Trust *trust)
{
    Words own = program_words(&trust->link->compilation, trust->arena);
    bool is_same = own.count == program->count;
    for (size_t i = 0; is_same && i + 1 < own.count; i++)
        is_same = strcmp(own.items[i], program->items[i]) == 0;
    return is_same;
}

/* `constpack build` stands for all the compilers on its PATH. */
static const char *find_compiler(const Trust *trust, const char *name, uint64_t identity)
{
    EACH(known, trust->compilers)
        if (known->identity == identity)
            return known->path;
    name = path_base_name(name);
    const char *path = trust->has_all_on_path && is_toolchain_name(name) && !is_linker_name(name)
                           ? find_program(name, current_folder(trust->arena), trust->arena)
                           : NULL;
    return path && file_identity(path) == identity ? path : NULL;
}

typedef struct {
    const Trust *trust;
    const char *directory; /* the object's */
    Words kept;
    bool needs_link; /* some word is there on the link's word, and may hold a relative path */
} Vetting;

static const char *vet_flag(Vetting *vetting, const char *flag, const char *value)
{
    Arena *arena = vetting->trust->arena;
    /* Its headers have been read, and tools may be sought there. */
    if (starts_with(flag, "--sysroot"))
        return NULL;
    /* The assembler seeks the files of .incbin there. */
    if (starts_with(flag, "-I") && (value || flag[2])) {
        const char *folder = path_join(arena, vetting->directory, value ? value : flag + 2);
        PUSH(vetting->kept,
             arena_printf(arena, "-I%s", path_join(arena, current_folder(arena), folder)));
        return NULL;
    }
    bool is_harmless = flag_is_harmless(flag, value);
    if (!is_harmless && !link_has_flag(vetting->trust, flag, value))
        return arena_printf(arena, "it was compiled with %s%s%s, which the link lacks", flag,
                            value ? " " : "", value ? value : "");
    vetting->needs_link |= !is_harmless;
    PUSH(vetting->kept, flag);
    if (value)
        PUSH(vetting->kept, value);
    return NULL;
}

static const char *vet_flags(Vetting *vetting, const Words *given, size_t first)
{
    Words flags = {0};
    const char *cause = vet_flag(vetting, "-I.", NULL);
    if (first < given->count)
        flags_after_preprocessing(&(Words){given->items + first, given->count - first, 0}, &flags);
    for (size_t i = 0; i < flags.count && !cause; i++) {
        const char *flag = flags.items[i];
        bool has_value = flag_describe(flag).takes_next_word && i + 1 < flags.count;
        cause = vet_flag(vetting, flag, has_value ? flags.items[++i] : NULL);
    }
    RELEASE(flags);
    return cause;
}

/* A compiler reads files of its own from the folder in which it runs, so that is never the
 * object's. */
const char *vet_snapshot(Snapshot *snapshot, const Trust *trust)
{
    Compilation *compilation = &snapshot->compilation;
    Arena *arena = trust->arena;
    Words program = program_words(compilation, arena);
    if (program.count > 1 && !has_links_wrappers(&program, trust))
        return arena_printf(arena, "it was compiled through %s, which the link does not name",
                            program.items[0]);
    const char *compiler = find_compiler(trust, LAST(program), snapshot->compiler_identity);
    if (!compiler)
        return arena_printf(arena, "its compiler, %s, has changed or is not the link's (see --cc)",
                            LAST(program));
    LAST(program) = compiler;
    Vetting vetting = {trust, compilation->directory,
                       .needs_link = program.count > 1 || trust->searches_relative_folders};
    words_add_all(&vetting.kept, &(Words){program.items + 1, program.count - 1, 0});
    const char *cause = vet_flags(&vetting, &compilation->flags, program.count - 1);
    compilation->compiler = program.items[0];
    compilation->stand_in = vetting.needs_link ? current_folder(arena) : scratch_folder();
    if (has_flag(&vetting.kept, "-g"))
        PUSH(vetting.kept, arena_printf(arena, "-fdebug-prefix-map=%s=%s", compilation->stand_in,
                                        compilation->directory));
    if (snapshot->stack_usage_of)
        PUSH(vetting.kept, "-fstack-usage");
    /* clang would put a scratch path into the debugging information. */
    if (has_flag(&vetting.kept, "-grecord-") && strstr(path_base_name(compiler), "clang"))
        PUSH(vetting.kept, "-gno-record-gcc-switches");
    RELEASE(compilation->flags);
    compilation->flags = vetting.kept;
    return cause;
}
