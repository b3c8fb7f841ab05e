/* Walks each file in step with the preprocessor's output. No #if is evaluated here: a part was
 * active if the next thing in the output carries one of its line numbers. */
#include "tool/source/trace.h"

#include "tool/source/macros.h"
#include "tool/system/files.h"

#include <string.h>

enum { LINE_LOOKAHEAD = 8 };

typedef struct {
    Trace *trace;
    const Preprocessed *code;
    const char *directory;
    const SavedFiles *saved;
    MacroTable macros;
    uint32_t event, token; /* the first of each that is not yet explained */
} Tracer;

static void trace_inclusion(Tracer *tracer, uint32_t number);

static bool read_source(const Tracer *tracer, const char *name, SourceFile *file)
{
    EACH(saved, *tracer->saved) {
        if (strcmp(saved->name, name) == 0) {
            text_append(&file->text, saved->text.items, saved->text.count);
            return true;
        }
    }
    return !tracer->saved->count && file_read(file->path, &file->text);
}

static SourceFile *load_file(Tracer *tracer, const char *name)
{
    Trace *trace = tracer->trace;
    const char *path = path_join(&trace->arena, tracer->directory, name);
    EACH(known, trace->files)
        if (strcmp((*known)->path, path) == 0)
            return *known;
    SourceFile *file = ARENA_NEW(&trace->arena, SourceFile, 1);
    file->path = path;
    if (!read_source(tracer, name, file) || file->text.count >= UINT32_MAX) {
        source_file_free(file);
        return NULL;
    }
    source_file_parse(file);
    PUSH(trace->files, file);
    return file;
}

static uint32_t add_inclusion(Trace *trace, Inclusion inclusion, const char *name)
{
    inclusion.first_origin = (uint32_t)trace->origins.count;
    size_t count = inclusion.file->tokens.count;
    RESERVE(trace->origins, trace->origins.count + count);
    memset(trace->origins.items + trace->origins.count, 0, count * sizeof(OriginUse));
    trace->origins.count += count;
    PUSH(inclusion.shifts, (LineShift){0, 0, name});
    PUSH(trace->inclusions, inclusion);
    return (uint32_t)trace->inclusions.count - 1;
}

static void apply_event(Tracer *tracer, const Event *event, uint32_t name_origin, bool is_setting)
{
    const char *end = tracer->code->text.items + event->offset + event->size;
    if (event->kind == EVENT_UNDEF)
        macro_undefine(&tracer->macros, event->macro);
    if (event->kind == EVENT_DEFINE)
        macro_define(&tracer->macros, event->macro,
                     (Macro){.definition = {event->macro.text, (size_t)(end - event->macro.text)},
                             .name_origin = name_origin,
                             .is_setting = is_setting || starts_with(event->file, "<command")});
}

/* Moves past the events before `end`, and past the tokens before the last of them. */
static void skip_events(Tracer *tracer, uint32_t end)
{
    for (; tracer->event < end; tracer->event++) {
        const Event *event = &tracer->code->events.items[tracer->event];
        apply_event(tracer, event, NO_TOKEN, false);
        tracer->token = GREATER(tracer->token, event->before_token);
    }
}

static void skip_pragmas(Tracer *tracer)
{
    while (tracer->token < tracer->code->tokens.count &&
           tracer->code->tokens.items[tracer->token].kind == TOKEN_PRAGMA)
        tracer->token++;
}

/* The event at `index`, if it comes before the next token. */
static const Event *pending_event(const Tracer *tracer, uint32_t index)
{
    if (index >= tracer->code->events.count)
        return NULL;
    const Event *event = &tracer->code->events.items[index];
    return event->before_token <= tracer->token ? event : NULL;
}

static uint32_t after_markers(Tracer *tracer)
{
    skip_pragmas(tracer);
    uint32_t index = tracer->event;
    while (pending_event(tracer, index) && pending_event(tracer, index)->kind == EVENT_MARKER)
        index++;
    return index;
}

static bool within_part(const Inclusion *inclusion, const Part *part, uint32_t line)
{
    int64_t physical = line - LAST(inclusion->shifts).delta;
    return physical >= part->first_line && physical <= part->last_line;
}

/* The pending marker that a #line directive gave rise to, or NULL. */
static const Event *marker_of(Tracer *tracer, SourceFile *file, const Part *part)
{
    uint32_t number = part->first + 1 + spelling_is(source_spelling(file, part->first + 1), "line");
    if (number > part->last || file->tokens.items[number].kind != TOKEN_NUMBER)
        return NULL;
    unsigned long line = strtoul(source_spelling(file, number).text, NULL, 10);
    for (uint32_t i = tracer->event, end = after_markers(tracer); i < end; i++) {
        const Event *marker = &tracer->code->events.items[i];
        if (marker->line == line &&
            (number == part->last ||
             strcmp(marker->file, unquote(source_spelling(file, number + 1), &file->arena)) == 0))
            return marker;
    }
    return NULL;
}

/* If so, the line numbers that come next say nothing about this part. */
static bool line_directive_is_next(Tracer *tracer, SourceFile *file, const Part *part)
{
    const Part *end = LESSER(&LAST(file->parts), part + LINE_LOOKAHEAD);
    while (part++ < end)
        if (part->kind == PART_LINE && marker_of(tracer, file, part))
            return true;
    return false;
}

static bool next_token_is_from(Tracer *tracer, const Inclusion *inclusion, const Part *part)
{
    return !pending_event(tracer, after_markers(tracer)) &&
           tracer->token < tracer->code->tokens.count &&
           within_part(inclusion, part, tracer->code->tokens.items[tracer->token].line) &&
           !line_directive_is_next(tracer, inclusion->file, part);
}

static void explain(Tracer *tracer, uint32_t origin, uint32_t invocation)
{
    tracer->trace->provenance[tracer->token++] = (Provenance){origin, invocation};
    if (origin != NO_TOKEN)
        tracer->trace->origins.items[origin].images++;
}

static bool output_continues_with(Tracer *tracer, const MacroTokens *tokens)
{
    uint32_t start = tracer->token;
    bool same = true;
    for (size_t i = 0; same && i < tokens->count; i++, tracer->token++) {
        skip_pragmas(tracer);
        Spelling actual = spelling_at(tracer->code, tracer->token);
        same = tokens->items[i].is_wildcard ? actual.size > 0
                                            : spellings_equal(actual, tokens->items[i].spelling);
    }
    tracer->token = start;
    return same;
}

static bool trace_invocation(Tracer *tracer, MacroInput *input)
{
    Trace *trace = tracer->trace;
    MacroResult result = {0};
    uint32_t first = input->first_origin + input->next, first_token = tracer->token;
    macro_expand(&tracer->macros, input, &result);
    bool agrees = !result.failed && output_continues_with(tracer, &result.tokens);
    bool is_bare_name = result.tokens.count == 1 && result.tokens.items[0].origin == first &&
                        !result.tokens.items[0].is_wildcard;
    if (agrees && result.tokens.count) {
        EACH(token, result.tokens) {
            skip_pragmas(tracer);
            explain(tracer, token->origin,
                    is_bare_name ? 0 : (uint32_t)trace->invocations.count + 1);
        }
        PUSH(trace->invocations,
             (Invocation){first, input->first_origin + input->next - 1, first_token,
                          tracer->token - 1, result.uses_setting, result.is_unrepeatable});
    }
    EACH(origin, result.quoted)
        trace->origins.items[*origin].is_quoted = true;
    RELEASE(result.tokens);
    RELEASE(result.quoted);
    return agrees;
}

static bool trace_next(Tracer *tracer, MacroInput *input)
{
    skip_pragmas(tracer);
    Spelling word = source_spelling(input->file, input->next);
    if (input->file->tokens.items[input->next].kind == TOKEN_IDENTIFIER &&
        macro_is_defined(&tracer->macros, word))
        return trace_invocation(tracer, input);
    if (!spellings_equal(word, spelling_at(tracer->code, tracer->token)))
        return false;
    explain(tracer, input->first_origin + input->next++, 0);
    return true;
}

static void skip_markers_before_last_token(Tracer *tracer)
{
    while (pending_event(tracer, tracer->event) &&
           pending_event(tracer, tracer->event)->kind == EVENT_MARKER &&
           pending_event(tracer, tracer->event)->before_token < tracer->token)
        tracer->event++;
}

static void trace_text(Tracer *tracer, const Inclusion *inclusion, const Part *part)
{
    if (!next_token_is_from(tracer, inclusion, part))
        return;
    MacroInput input = {inclusion->file, part->first, part->last + 1, inclusion->first_origin};
    bool agrees = true;
    while (agrees && input.next < input.end)
        agrees = trace_next(tracer, &input);
    skip_markers_before_last_token(tracer);
    while (!agrees && next_token_is_from(tracer, inclusion, part)) {
        tracer->token++;
        skip_markers_before_last_token(tracer);
    }
}

static bool is_conditional(const Trace *trace, const Inclusion *inclusion, const Part *part)
{
    for (; !part->branch && inclusion->directive;
         inclusion = &trace->inclusions.items[inclusion->parent])
        part = inclusion->directive;
    return part->branch != 0;
}

static void trace_macro_directive(Tracer *tracer, const Inclusion *inclusion, const Part *part)
{
    uint32_t index = after_markers(tracer);
    const Event *event = pending_event(tracer, index);
    if (!event || event->kind != (part->kind == PART_DEFINE ? EVENT_DEFINE : EVENT_UNDEF) ||
        !spellings_equal(event->macro, source_spelling(inclusion->file, part->first + 2)) ||
        !within_part(inclusion, part, event->line))
        return;
    Tokens printed = {0};
    lex_all(tracer->code->text.items + event->offset, event->size, &printed);
    bool is_alike = printed.count == part->last - part->first + 1;
    RELEASE(printed);
    apply_event(tracer, event, is_alike ? inclusion->first_origin + part->first + 2 : NO_TOKEN,
                is_conditional(tracer->trace, inclusion, part));
    tracer->event = index + 1;
}

static void trace_line_directive(Tracer *tracer, Inclusion *inclusion, const Part *part)
{
    const Event *marker = marker_of(tracer, inclusion->file, part);
    if (!marker)
        return;
    uint32_t from = part->last_line + 1;
    PUSH(inclusion->shifts, (LineShift){from, (int64_t)marker->line - from, marker->file});
    tracer->event = (uint32_t)(marker - tracer->code->events.items) + 1;
}

static void trace_include(Tracer *tracer, uint32_t parent, const Part *part)
{
    const Inclusion *inclusion = &tracer->trace->inclusions.items[parent];
    uint32_t index = after_markers(tracer);
    const Event *enter = pending_event(tracer, index);
    if (!enter || enter->kind != EVENT_ENTER)
        return;
    uint32_t resumed = tracer->code->events.items[enter->leave].line;
    bool ends_file = part == &LAST(inclusion->file->parts);
    if (!within_part(inclusion, part, resumed - 1) && !ends_file)
        return;
    tracer->event = index + 1;
    SourceFile *file = enter->is_system ? NULL : load_file(tracer, enter->file);
    if (file)
        trace_inclusion(
            tracer, add_inclusion(tracer->trace,
                                  (Inclusion){.file = file, .parent = parent, .directive = part},
                                  enter->file));
    skip_events(tracer, enter->leave + 1);
}

/* A macro event that no directive explains, as from #pragma pop_macro, must not stall the walk. */
static void skip_overtaken_events(Tracer *tracer, const Inclusion *inclusion, const Part *part)
{
    for (;;) {
        uint32_t index = after_markers(tracer);
        const Event *event = pending_event(tracer, index);
        if (!event || (event->kind != EVENT_DEFINE && event->kind != EVENT_UNDEF) ||
            event->line - LAST(inclusion->shifts).delta >= part->first_line ||
            part->kind == PART_LINE || line_directive_is_next(tracer, inclusion->file, part))
            return;
        skip_events(tracer, index + 1);
    }
}

static void trace_inclusion(Tracer *tracer, uint32_t number)
{
    const SourceFile *file = tracer->trace->inclusions.items[number].file;
    EACH(part, file->parts) {
        Inclusion *inclusion = &tracer->trace->inclusions.items[number];
        skip_overtaken_events(tracer, inclusion, part);
        if (part->kind == PART_TEXT)
            trace_text(tracer, inclusion, part);
        else if (part->kind == PART_DEFINE || part->kind == PART_UNDEF)
            trace_macro_directive(tracer, inclusion, part);
        else if (part->kind == PART_LINE)
            trace_line_directive(tracer, inclusion, part);
        else if (part->kind == PART_INCLUDE)
            trace_include(tracer, number, part);
    }
}

bool trace_build(Trace *trace, const Preprocessed *code, const char *directory, const char *source,
                 const SavedFiles *saved)
{
    *trace = (Trace){.code = code, .provenance = NEW(Provenance, code->tokens.count)};
    for (size_t i = 0; i < code->tokens.count; i++)
        trace->provenance[i].origin = NO_TOKEN;
    Tracer tracer = {.trace = trace, .code = code, .directory = directory, .saved = saved};
    SourceFile *file = load_file(&tracer, source);
    if (!file)
        return false;
    skip_events(&tracer, code->first_main_event);
    trace_inclusion(&tracer, add_inclusion(trace, (Inclusion){.file = file}, source));
    macro_table_free(&tracer.macros);
    return true;
}
