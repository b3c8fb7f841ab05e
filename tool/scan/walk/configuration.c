#include "tool/scan/walk/configuration.h"

static bool holds_conditional(SourcePlace first, SourcePlace last)
{
    const Part *end = part_of_token(last.file, last.token);
    for (const Part *part = part_of_token(first.file, first.token); part < end; part++)
        if (part->kind == PART_CONDITIONAL)
            return true;
    return false;
}

static bool is_included_conditionally(const Trace *trace, uint32_t inclusion)
{
    for (; inclusion; inclusion = trace->inclusions.items[inclusion].parent)
        if (trace->inclusions.items[inclusion].directive->branch)
            return true;
    return false;
}

static bool uses_setting(const Scanner *scanner, uint32_t token)
{
    const Invocation *invocation = invocation_of(scanner->trace, token);
    Spelling word = spelling_at(scanner->code, token);
    return (invocation && invocation->uses_setting) ||
           name_map_get(&scanner->conditional_constants, word.text, word.size);
}

static bool varies(const Scanner *scanner, TokenRange tokens)
{
    const Trace *trace = scanner->trace;
    uint32_t start = outer_origin(trace, tokens.first), end = outer_origin(trace, tokens.last);
    if (start == NO_TOKEN || end == NO_TOKEN)
        return true;
    SourcePlace first = place_of_origin(trace, start), last = place_of_origin(trace, end);
    bool found = first.inclusion != last.inclusion || holds_conditional(first, last) ||
                 is_included_conditionally(trace, first.inclusion);
    for (uint32_t token = tokens.first; token <= tokens.last && !found; token++)
        found = uses_setting(scanner, token);
    return found;
}

void note_enum(Scanner *scanner, const Syntax *definition)
{
    if (!varies(scanner, syntax_tokens(scanner->code, definition)))
        return;
    EACH_CHILD(constant, definition) {
        Spelling name = spelling_at(scanner->code, cursor_token(scanner->code, constant->cursor));
        *name_map_at(&scanner->conditional_constants, name.text, name.size) = 1;
    }
}

const char *check_configuration(Scanner *scanner, const DeclarationSite *site, Array *array)
{
    if (varies(scanner, (TokenRange){site->start, site->terminator}))
        return "it depends on an #if or a -D, which a diff would freeze";
    SourcePlace first = place_of_origin(scanner->trace, outer_origin(scanner->trace, site->start));

    array->branch = hash_string(part_of_token(first.file, first.token)->branch,
                                resolved_path(scanner, first.file));
    for (uint32_t token = site->start; token <= site->terminator; token++) {
        Spelling word = spelling_at(scanner->code, token);
        array->text_hash = hash_bytes(array->text_hash, word.text, word.size);
    }
    return NULL;
}

/* The first token of the part that may be code. For a #define, gives its parameters too. */
static uint32_t first_code_token(SourceFile *file, const Part *part, TokenRange *parameters)
{
    *parameters = (TokenRange){1, 0};
    if (part->kind != PART_DEFINE)
        return part->kind == PART_TEXT ? part->first : part->last + 1;
    uint32_t token = part->first + 3;
    if (token > part->last || !spelling_is(source_spelling(file, token), "(") ||
        file->tokens.items[token].offset != source_token_end(file, token - 1))
        return token;
    while (token < part->last && !spelling_is(source_spelling(file, token), ")"))
        token++;
    *parameters = (TokenRange){part->first + 3, token};
    return token;
}

static bool is_among(SourceFile *file, TokenRange tokens, Spelling name)
{
    for (uint32_t token = tokens.first; token <= tokens.last; token++)
        if (spellings_equal(source_spelling(file, token), name))
            return true;
    return false;
}

void each_hidden_name(const Trace *trace,
                      void (*found)(void *context, Spelling name, SourcePlace place), void *context)
{
    for (uint32_t number = 0; number < trace->inclusions.count; number++) {
        const Inclusion *inclusion = &trace->inclusions.items[number];
        SourceFile *file = inclusion->file;
        EACH(part, file->parts) {
            TokenRange parameters;
            for (uint32_t token = first_code_token(file, part, &parameters); token <= part->last;
                 token++)
                if (file->tokens.items[token].kind == TOKEN_IDENTIFIER &&
                    !trace->origins.items[inclusion->first_origin + token].images &&
                    !is_among(file, parameters, source_spelling(file, token)))
                    found(context, source_spelling(file, token),
                          (SourcePlace){number, token, file});
        }
    }
}
