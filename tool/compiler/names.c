#include "tool/compiler/names.h"

#include "tool/system/files.h"

#include <string.h>

static size_t size_without_version(const char *program)
{
    size_t size = strlen(program);
    while (size && strchr("0123456789.-", program[size - 1]))
        size--;
    return size;
}

bool program_is(const char *program, const char *suffix)
{
    size_t size = size_without_version(program), wanted = strlen(suffix);
    return size >= wanted && memcmp(program + size - wanted, suffix, wanted) == 0;
}

bool is_compiler_name(const char *word)
{
    return !strchr(word, '=') && !ends_with(word, ".cc") && !ends_with(word, ".c++") &&
           (program_is(word, "cc") || program_is(word, "clang") || program_is(word, "++"));
}

/* Whether the name, less any target before it and any version after it, is one of these. */
static bool has_stem(const char *name, const char *stems)
{
    size_t end = size_without_version(name), start = end;
    while (start && name[start - 1] != '-')
        start--;
    return is_listed(stems, name + start, end - start);
}

bool is_linker_name(const char *word)
{
    return has_stem(path_base_name(word), "ld ld.bfd ld.gold ld.lld ld.mold mold");
}

bool is_toolchain_name(const char *name)
{
    return has_stem(name, "cc c++ gcc g++ clang clang++") || is_linker_name(name);
}
