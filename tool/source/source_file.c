#include "tool/source/source_file.h"

Spelling source_spelling(SourceFile *file, uint32_t token)
{
    if (token >= file->tokens.count)
        return (Spelling){"", 0};
    return token_spelling(file->text.items, &file->tokens.items[token], &file->arena);
}

uint32_t source_token_end(const SourceFile *file, uint32_t token)
{
    return file->tokens.items[token].offset + file->tokens.items[token].size;
}

unsigned count_line_ends(const char *text, size_t size)
{
    unsigned count = 0;
    for (size_t at = 0; at < size; at++)
        count += line_end_size(text, size, at) == 1;
    return count;
}

size_t line_start(const SourceFile *file, size_t offset)
{
    size_t first = byte_order_mark_size(file->text.items, file->text.count);
    while (offset > first && !line_end_size(file->text.items, file->text.count, offset - 1))
        offset--;
    return offset;
}

static bool starts_directive(const SourceFile *file, uint32_t token)
{
    const Token *hash = &file->tokens.items[token];
    return hash->starts_line && hash->size == 1 && file->text.items[hash->offset] == '#';
}

static PartKind directive_kind(SourceFile *file, const Part *part)
{
    if (part->first == part->last)
        return PART_OTHER;
    Spelling name = source_spelling(file, part->first + 1);
    if (spelling_in(name, "include include_next import"))
        return PART_INCLUDE;
    if (spelling_in(name, "define undef"))
        return name.text[0] == 'd' ? PART_DEFINE : PART_UNDEF;
    if (spelling_is(name, "line") || file->tokens.items[part->first + 1].kind == TOKEN_NUMBER)
        return PART_LINE;
    if (spelling_in(name, "if ifdef ifndef elif elifdef elifndef else endif"))
        return PART_CONDITIONAL;
    bool is_once =
        spelling_is(name, "pragma") && spelling_is(source_spelling(file, part->first + 2), "once");
    return is_once ? PART_PRAGMA_ONCE : PART_OTHER;
}

/* Comments and splices after its last token can carry a part over more lines. */
static void find_part_end(const SourceFile *file, Part *part)
{
    const Token *last = &file->tokens.items[part->last];
    Lexer lexer = lexer_start(file->text.items, file->text.count);
    lexer.at = source_token_end(file, part->last);
    part->end = (uint32_t)lexer_line_end(&lexer);
    part->last_line =
        last->line + count_line_ends(file->text.items + last->offset, part->end - last->offset);
}

static Part read_part(SourceFile *file, uint32_t first)
{
    bool is_directive = starts_directive(file, first);
    uint32_t next = first + 1;
    while (next < file->tokens.count &&
           !(is_directive ? file->tokens.items[next].starts_line : starts_directive(file, next)))
        next++;
    Part part = {.first = first, .last = next - 1, .first_line = file->tokens.items[first].line};
    find_part_end(file, &part);
    if (is_directive)
        part.kind = directive_kind(file, &part);
    return part;
}

/* The part that ends the branch which starts at `index`. */
static size_t branch_end(SourceFile *file, size_t index)
{
    for (size_t depth = 0; ++index < file->parts.count;) {
        if (file->parts.items[index].kind != PART_CONDITIONAL)
            continue;
        Spelling name = source_spelling(file, file->parts.items[index].first + 1);
        if (name.text[0] == 'i')
            depth++;
        else if (!depth)
            break;
        else
            depth -= spelling_is(name, "endif");
    }
    return index;
}

/* An #ifndef NAME around the whole file, followed by #define NAME and more. */
static bool is_include_guard(SourceFile *file, size_t index)
{
    size_t opening = file->parts.items[0].kind == PART_PRAGMA_ONCE;
    if (index != opening || index + 3 >= file->parts.count ||
        branch_end(file, index) != file->parts.count - 1)
        return false;
    const Part *test = &file->parts.items[index], *define = test + 1;
    Spelling name = source_spelling(file, define->first + 2);
    return define->kind == PART_DEFINE &&
           (spellings_equal(name, source_spelling(file, test->last)) ||
            spellings_equal(name, source_spelling(file, test->last - 1)));
}

static void number_branches(SourceFile *file)
{
    VECTOR(uint32_t) open = {0};
    PUSH(open, 0);
    for (size_t i = 0; i < file->parts.count; i++) {
        Part *part = &file->parts.items[i];
        if (part->kind == PART_CONDITIONAL) {
            Spelling name = source_spelling(file, part->first + 1);
            if (name.text[0] == 'e' && open.count > 1)
                open.count--;
            if (!spelling_is(name, "endif"))
                PUSH(open, is_include_guard(file, i) ? 0 : (uint32_t)i + 1);
        }
        part->branch = LAST(open);
    }
    RELEASE(open);
}

void source_file_parse(SourceFile *file)
{
    lex_all(text_string(&file->text), file->text.count, &file->tokens);
    for (uint32_t next = 0; next < file->tokens.count; next = LAST(file->parts).last + 1)
        PUSH(file->parts, read_part(file, next));
    number_branches(file);
}

void source_file_free(SourceFile *file)
{
    RELEASE(file->text);
    RELEASE(file->tokens);
    RELEASE(file->parts);
    cp_arena_free(&file->arena);
}

const Part *part_of_token(const SourceFile *file, uint32_t token)
{
    size_t low = 0, high = file->parts.count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(file->parts.items[middle].first <= token ? &low : &high) = middle;
    }
    return &file->parts.items[low];
}
