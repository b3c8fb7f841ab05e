/* Any text, split as a command line and taken apart. */
#include "tests/fuzz/fuzz.h"

#include "tool/compiler/command.h"
#include "tool/compiler/flags.h"
#include "tool/compiler/words.h"

#include <string.h>

/* What is kept for constpack's own compiles must neither write files nor stop early. */
static void require_harmless(const Words *flags)
{
    for (size_t i = 0; i < flags->count; i++) {
        Flag flag = flag_describe(flags->items[i]);
        REQUIRE(flag.role == FLAG_COMPILES || flag.role == FLAG_PREPROCESSES);
        i += flag.takes_next_word;
        REQUIRE(i < flags->count);
    }
}

static void take_apart(const char *text, Quoting quoting, Arena *arena)
{
    Words words = {0}, later = {0};
    words_split(text, quoting, arena, &words);
    /* Response files would have the fuzzer read whatever file it can spell. */
    EACH(word, words)
        *word += strspn(*word, "@");
    CompilerCommand command;
    compiler_command_parse(&words, NULL, arena, &command);
    REQUIRE(command.compilation.compiler);
    require_harmless(&command.compilation.flags);
    EACH(source, command.sources)
        REQUIRE(ends_with(*source, ".c"));
    flags_after_preprocessing(&command.compilation.flags, &later);
    require_harmless(&later);
    compiler_command_free(&command);
    RELEASE(later);
    RELEASE(words);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Arena arena = {0};
    const char *text = cp_arena_copy(&arena, data, size);
    take_apart(text, QUOTING_SHELL, &arena);
    take_apart(text, QUOTING_RESPONSE_FILE, &arena);
    cp_arena_free(&arena);
    return 0;
}
