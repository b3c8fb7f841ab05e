#include "tool/link/trust.h"

#include "tool/compiler/flags.h"
#include "tool/compiler/harmless.h"
#include "tool/compiler/names.h"
#include "tool/link/journal.h"
#include "tool/system/files.h"
#include "tool/system/process.h"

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

/* Moves the flags from `first` on to `kept`. A flag that the link vouches for may hold a relative
 * path, which must mean what it means to the link. */
static const char *vet_flags(Compilation *compilation, size_t first, Words *kept,
                             const Trust *trust)
{
    Words flags = {0};
    const char *cause = NULL;
    if (first < compilation->flags.count)
        flags_after_preprocessing(
            &(Words){compilation->flags.items + first, compilation->flags.count - first, 0},
            &flags);
    for (size_t i = 0; i < flags.count && !cause; i++) {
        const char *flag = flags.items[i];
        bool has_value = flag_describe(flag).takes_next_word;
        const char *value = has_value && i + 1 < flags.count ? flags.items[++i] : NULL;
        bool is_harmless = *flag == '-' && has_value == !!value && flag_is_harmless(flag, value);
        /* Its headers have been read, and tools may be sought there. */
        if (starts_with(flag, "--sysroot"))
            continue;
        if (!is_harmless && !link_has_flag(trust, flag, value))
            cause = arena_printf(trust->arena, "it was compiled with %s%s%s, which the link lacks",
                                 flag, value ? " " : "", value ? value : "");
        compilation->runs_here |= !is_harmless;
        PUSH(*kept, flag);
        if (value)
            PUSH(*kept, value);
    }
    RELEASE(flags);
    return cause;
}

const char *vet_snapshot(Snapshot *snapshot, const Trust *trust)
{
    Compilation *compilation = &snapshot->compilation;
    Words program = program_words(compilation, trust->arena), flags = {0};
    if (program.count > 1 && !has_links_wrappers(&program, trust))
        return arena_printf(trust->arena,
                            "it was compiled through %s, which the link does not name",
                            program.items[0]);
    const char *compiler = find_compiler(trust, LAST(program), snapshot->compiler_identity);
    if (!compiler)
        return arena_printf(trust->arena,
                            "its compiler, %s, has changed or is not the link's (see --cc)",
                            LAST(program));
    LAST(program) = compiler;
    compilation->compiler = program.items[0];
    words_add_all(&flags, &(Words){program.items + 1, program.count - 1, 0});
    compilation->runs_here = program.count > 1 || trust->searches_relative_folders;
    const char *cause = vet_flags(compilation, program.count - 1, &flags, trust);
    RELEASE(compilation->flags);
    compilation->flags = flags;
    return cause;
}
