#include "tool/compiler/equivalence.h"

#include "tool/compiler/words.h"
#include "tool/system/process.h"

#include <string.h>

static bool keeps_meaning(const char *flag)
{
    return starts_with(flag, "-O") || starts_with(flag, "-g") || starts_with(flag, "-W") ||
           starts_with(flag, "-fvisibility") ||
           is_listed("-fPIC -fPIE -fpic -fpie -fdata-sections -ffunction-sections -pipe", flag,
                     strlen(flag));
}

/* All that decides what the file means. False if it cannot be preprocessed. */
static bool describe(const Compilation *compilation, Text *meaning)
{
    Words words = {0};
    PUSH(words, compilation->compiler);
    flags_after_preprocessing(&compilation->flags, &words);
    EACH(word, words)
        if (!keeps_meaning(*word))
            text_append(meaning, *word, strlen(*word) + 1);

    words.count = 1;
    words_add_all(&words, &compilation->flags);
    const char *step[] = {"-E", "-P", "-g0", compilation->source};
    words_add_all(&words, &(Words){step, COUNT_OF(step), 0});
    ProcessResult result;
    bool succeeded = process_capture(&words, compilation->directory, NULL, &result);
    text_append(meaning, result.out.items, result.out.count);
    process_result_free(&result);
    RELEASE(words);
    return succeeded;
}

bool compilations_agree(const Compilation *a, const Compilation *b)
{
    Text first = {0}, second = {0};
    bool agree = describe(a, &first) && describe(b, &second) && first.count == second.count &&
                 memcmp(first.items, second.items, first.count) == 0;
    RELEASE(first);
    RELEASE(second);
    return agree;
}
