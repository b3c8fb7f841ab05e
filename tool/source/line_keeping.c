#include "tool/source/line_keeping.h"

#include "core/support/name_map.h"

#include <inttypes.h>
#include <string.h>

/* Up to this many lost lines come back as blank lines; more as a #line. */
enum { MAX_BLANK_LINES = 2 };

typedef struct {
    const Inclusion *inclusion;
    const SourceFile *file;
    const char *line_end;
    EditStyle style;
    size_t counted; /* `line` is the line of this offset */
    uint32_t line;
    size_t done, limit; /* the edit at hand must stay between these */
} Keeper;

const char *file_line_end(const SourceFile *file)
{
    const char *first = strchr(text_string(&file->text), '\n');
    return first && first > file->text.items && first[-1] == '\r' ? "\r\n" : "\n";
}

void add_with_line_ends(Text *out, const char *text, const char *line_end)
{
    for (const char *end; (end = strchr(text, '\n')); text = end + 1) {
        text_append(out, text, (size_t)(end - text));
        text_add(out, line_end);
    }
    text_add(out, text);
}

void add_line_directive(Text *out, const Inclusion *inclusion, uint32_t line, bool with_name)
{
    const LineShift *shift = shift_at(inclusion, line);
    text_printf(out, "#line %" PRId64, line + shift->delta);
    if (with_name) {
        text_add(out, " ");
        text_add_c_string(out, shift->name);
    }
}

static uint32_t line_at(Keeper *keeper, size_t offset)
{
    keeper->line +=
        count_line_ends(keeper->file->text.items + keeper->counted, offset - keeper->counted);
    keeper->counted = offset;
    return keeper->line;
}

static void add_resync(Keeper *keeper, Text *text, size_t offset)
{
    if (keeper->style.lets_lines_move)
        return;
    add_line_directive(text, keeper->inclusion, line_at(keeper, offset), false);
    text_add(text, keeper->line_end);
}

/* The start of the line after the token before the one at `offset`, or `offset` if they share a
 * line. */
static size_t after_previous_token(const SourceFile *file, size_t offset)
{
    uint32_t token = token_at(&file->tokens, offset);
    if (!token)
        return line_start(file, offset);
    Lexer lexer = lexer_start(file->text.items, file->text.count);
    lexer.at = source_token_end(file, token - 1);
    size_t end = lexer_line_end(&lexer);
    return end < offset ? end + line_end_size(file->text.items, file->text.count, end) : offset;
}

/* Ahead of the declaration's comments, but below the last blank line outside them. */
static size_t block_offset(const SourceFile *file, size_t declaration)
{
    size_t best = after_previous_token(file, declaration);
    Lexer lexer = lexer_start(file->text.items, file->text.count);
    if (declaration == file->tokens.items[0].offset)
        best = lexer.at;
    for (lexer.at = best; lexer.at < declaration;) {
        size_t start = lexer.at, end = lexer_line_end(&lexer);
        lexer.at += line_end_size(file->text.items, file->text.count, end);
        if (end < declaration && start + strspn(file->text.items + start, " \t") == end)
            best = lexer.at;
    }
    return best;
}

/* Blocks at one place share one #line. */
static TextEdit insert_block(Keeper *keeper, const SourceEdit *edit, bool is_last, Text *text)
{
    size_t offset = GREATER(block_offset(keeper->file, edit->begin), keeper->done);
    if (line_start(keeper->file, offset) != offset)
        text_add(text, keeper->line_end);
    add_with_line_ends(text, edit->text, keeper->line_end);
    if (is_last)
        add_resync(keeper, text, offset);
    return (TextEdit){offset, offset, NULL};
}

static bool is_word_byte_at(const SourceFile *file, size_t offset)
{
    return offset < file->text.count && is_identifier_byte((unsigned char)file->text.items[offset]);
}

static void add_replacement(const Keeper *keeper, const SourceEdit *edit, Text *text)
{
    const SourceFile *file = keeper->file;
    bool follows_word = edit->begin > keeper->done && is_word_byte_at(file, edit->begin - 1) &&
                        edit->begin != line_start(file, edit->begin);
    if (follows_word && is_identifier_byte((unsigned char)edit->text[0]))
        text_add(text, " ");
    if (edit->begin > keeper->done && edit->text[0] == '/' &&
        file->text.items[edit->begin - 1] == '/')
        text_add(text, " ");
    add_with_line_ends(text, edit->text, keeper->line_end);
    bool ends_in_word = text->count ? is_identifier_byte((unsigned char)LAST(*text)) : follows_word;
    if (ends_in_word && is_word_byte_at(file, edit->end) && edit->end < keeper->limit)
        text_add(text, " ");
}

/* Ends the line, and gives the offset from which the file goes on. */
static size_t start_next_line(Keeper *keeper, size_t end, Text *text)
{
    const Text *original = &keeper->file->text;
    size_t blanks = strspn(original->items + end, " \t");
    size_t line_end = line_end_size(original->items, original->count, end + blanks);
    if (line_end && end + blanks + line_end <= keeper->limit)
        end += blanks + line_end;
    text_add(text, keeper->line_end);
    add_resync(keeper, text, end);
    return end;
}

static TextEdit replace_text(Keeper *keeper, const SourceEdit *edit, Text *text)
{
    add_replacement(keeper, edit, text);
    unsigned lost =
        count_line_ends(keeper->file->text.items + edit->begin, edit->end - edit->begin);
    /* In a branch that is skipped, a #line would be skipped too. */
    if (!edit->is_in_macro && lost > MAX_BLANK_LINES && edit->text[0])
        return (TextEdit){edit->begin, start_next_line(keeper, edit->end, text), NULL};
    while (lost--)
        text_printf(text, "%s%s", edit->is_in_macro ? "\\" : "", keeper->line_end);
    return (TextEdit){edit->begin, edit->end, NULL};
}

static bool removes_long_initializer(const Keeper *keeper, const SourceEdit *edit)
{
    const char *original = keeper->file->text.items;
    return !edit->is_in_macro && edit->text[0] && edit->end > edit->begin &&
           original[edit->end - 1] == ';' &&
           count_line_ends(original + edit->begin, edit->end - edit->begin) > MAX_BLANK_LINES;
}

static void set_aside(TextEdits *out, Keeper *keeper, const SourceEdit *edit, Arena *arena)
{
    Text before = {0}, after = {0};
    add_replacement(keeper, edit, &before);
    add_with_line_ends(&before,
                       "\n#if 0 /* The original. To change it, undo the constpack diff, edit, and "
                       "make it again. */\n",
                       keeper->line_end);
    const Text *original = &keeper->file->text;
    size_t line_end = line_end_size(original->items, original->count, edit->end);
    bool ends_line = line_end && edit->end + line_end <= keeper->limit;
    add_with_line_ends(&after, ends_line ? "#endif" : "\n#endif", keeper->line_end);
    keeper->done = start_next_line(keeper, edit->end, &after);
    PUSH(*out, (TextEdit){edit->begin, edit->begin, text_finish(&before, arena)});
    PUSH(*out, (TextEdit){ends_line ? keeper->done : edit->end, keeper->done,
                          text_finish(&after, arena)});
}

static bool names_any(const char *text, size_t size, const NameMap *names)
{
    for (size_t at = 0, end = 0; at < size; at = GREATER(end, at + 1)) {
        for (end = at; end < size && is_identifier_byte((unsigned char)text[end]);)
            end++;
        if (end > at && name_map_get(names, text + at, end - at))
            return true;
    }
    return false;
}

bool uses_line_numbers(const SourceFile *file, const Preprocessed *code)
{
    NameMap names = {0};
    *name_map_at(&names, "__LINE__", strlen("__LINE__")) = 1;
    *name_map_at(&names, "__builtin_LINE", strlen("__builtin_LINE")) = 1;
    for (size_t known = 0; known < names.count;) {
        known = names.count;
        EACH(event, code->events)
            if (event->kind == EVENT_DEFINE &&
                names_any(code->text.items + event->offset, event->size, &names))
                *name_map_at(&names, event->macro.text, event->macro.size) = 1;
    }
    bool uses = names_any(file->text.items, file->text.count, &names);
    name_map_free(&names);
    return uses;
}

void keep_lines(TextEdits *out, const Inclusion *inclusion, const SourceEdit *edits, size_t count,
                EditStyle style, Arena *arena)
{
    Keeper keeper = {inclusion, inclusion->file, file_line_end(inclusion->file), style, .line = 1};
    for (size_t i = 0; i < count; i++) {
        const SourceEdit *edit = &edits[i], *next = i + 1 < count ? edit + 1 : NULL;
        keeper.limit = next ? next->begin : keeper.file->text.count;
        if (style.shows_original && removes_long_initializer(&keeper, edit)) {
            set_aside(out, &keeper, edit, arena);
            continue;
        }
        bool is_last_block = !next || !next->is_block || next->begin != edit->begin;
        Text text = {0};
        TextEdit made = edit->is_block ? insert_block(&keeper, edit, is_last_block, &text)
                                       : replace_text(&keeper, edit, &text);
        made.text = text_finish(&text, arena);
        keeper.done = made.end;
        PUSH(*out, made);
    }
}
