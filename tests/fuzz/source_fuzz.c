/* Any bytes as a source file and as a preprocessor's output, and their macros expanded. */
#include "tests/fuzz/fuzz.h"

#include "tool/source/macros.h"
#include "tool/source/preprocessed.h"

/* Nested macros can double their output at each level, as they would in the compiler. */
enum { MAX_MACROS = 2, MAX_TOKENS = 24 };

static void expand_with(const Preprocessed *code, SourceFile *file, const Part *part)
{
    MacroTable table = {0};
    MacroResult result = {0};
    EACH(event, code->events) {
        const char *end = code->text.items + event->offset + event->size;
        if (event->kind == EVENT_DEFINE && event->macro.size && table.macros.count < MAX_MACROS &&
            event->size < 2 * MAX_TOKENS)
            macro_define(
                &table, event->macro,
                (Macro){.definition = {event->macro.text, (size_t)(end - event->macro.text)},
                        .name_origin = NO_TOKEN});
    }
    MacroInput input = {file, part->first, LESSER(part->last + 1, part->first + MAX_TOKENS), 0};
    while (input.next < input.end)
        macro_expand(&table, &input, &result);
    EACH(token, result.tokens)
        REQUIRE(token->origin == NO_TOKEN || token->origin < input.end);
    RELEASE(result.tokens);
    RELEASE(result.quoted);
    macro_table_free(&table);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    SourceFile file = {0};
    Preprocessed code = {0};
    text_append(&file.text, data, size);
    text_append(&code.text, data, size);
    source_file_parse(&file);
    preprocessed_parse(&code);
    size_t end = 0;
    EACH(token, file.tokens) {
        REQUIRE(token->offset >= end && token->size && token->offset + token->size <= size);
        end = token->offset + token->size;
    }
    if (file.parts.count)
        expand_with(&code, &file, &LAST(file.parts));
    source_file_free(&file);
    preprocessed_free(&code);
    return 0;
}
