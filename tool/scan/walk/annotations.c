#include "tool/scan/walk/annotations.h"

#include <math.h>
#include <string.h>

static const char marker[] = "constpack:";

static Spelling take_word(Spelling *rest)
{
    while (rest->size && strchr(" \t,", rest->text[0]) && rest->text[0])
        *rest = (Spelling){rest->text + 1, rest->size - 1};
    Spelling word = {rest->text, 0};
    while (word.size < rest->size && (is_identifier_byte((unsigned char)word.text[word.size]) ||
                                      word.text[word.size] == '=' || word.text[word.size] == '.'))
        word.size++;
    *rest = (Spelling){rest->text + word.size, rest->size - word.size};
    while (word.size && word.text[word.size - 1] == '.')
        word.size--;
    return word;
}

static bool parse_threshold(Spelling word, double *threshold)
{
    char number[32] = "", *end = NULL;
    size_t prefix = strlen("lossy=");
    if (word.size <= prefix || word.size - prefix >= sizeof number ||
        memcmp(word.text, "lossy=", prefix) != 0)
        return false;
    memcpy(number, word.text + prefix, word.size - prefix);
    double value = strtod(number, &end);
    if (*end || !isfinite(value))
        return false;
    *threshold = value;
    return true;
}

static bool parse_word(Spelling word, Annotations *annotations, bool *keeps)
{
    *keeps |= spelling_is(word, "keep");
    annotations->is_readonly |= spelling_is(word, "readonly");
    annotations->keeps_rows |= spelling_is(word, "rows");
    return spelling_in(word, "keep readonly rows") || parse_threshold(word, &annotations->lossy);
}

/* Prose may follow the words. A first word that is unknown may be a misspelt `keep`. */
const char *parse_annotations(Spelling comments, Annotations *annotations)
{
    bool keeps = false;
    const char *found = NULL;
    while (comments.size &&
           (found = memmem(comments.text, comments.size, marker, strlen(marker)))) {
        found += strlen(marker);
        comments = (Spelling){found, comments.size - (size_t)(found - comments.text)};
        if (!parse_word(take_word(&comments), annotations, &keeps))
            return "its constpack comment is none of keep, readonly, rows and lossy=NUMBER";
        for (Spelling rest = comments; parse_word(take_word(&rest), annotations, &keeps);)
            comments = rest;
    }
    return keeps ? "it is marked 'constpack: keep'" : NULL;
}

/* The text between the token and the code before it. A comment that ends the line of that code
 * belongs there. Directives and empty macros count as no code. */
static Spelling comments_before(const Trace *trace, uint32_t origin)
{
    SourcePlace place = place_of_origin(trace, origin);
    const SourceFile *file = place.file;
    size_t begin = 0, end = file->tokens.items[place.token].offset;
    uint32_t previous = place.token;
    while (previous && (part_of_token(file, previous - 1)->kind != PART_TEXT ||
                        (file->tokens.items[previous - 1].kind == TOKEN_IDENTIFIER &&
                         !trace->origins.items[origin - place.token + previous - 1].images)))
        previous--;
    if (previous) {
        Lexer lexer = lexer_start(file->text.items, file->text.count);
        begin = lexer.at = source_token_end(file, previous - 1);
        size_t line_end = lexer_line_end(&lexer);
        if (line_end_size(file->text.items, file->text.count, line_end))
            begin = line_end;
    }
    return (Spelling){file->text.items + begin, end - begin};
}

/* Only the cautious word counts there, since the comment may be meant for a neighbour. */
static const char *keep_on_line_of(const Trace *trace, uint32_t origin)
{
    if (origin == NO_TOKEN)
        return NULL;
    SourcePlace place = place_of_origin(trace, origin);
    const char *rest = place.file->text.items + place.file->tokens.items[place.token].offset;
    return parse_annotations((Spelling){rest, strcspn(rest, "\r\n")}, &(Annotations){0});
}

static bool any_file_is_annotated(const Trace *trace)
{
    EACH(file, trace->files)
        if (memmem(text_string(&(*file)->text), (*file)->text.count, marker, strlen(marker)))
            return true;
    return false;
}

const char *read_annotations(const Trace *trace, const DeclarationSite *site,
                             Annotations *annotations)
{
    uint32_t start = outer_origin(trace, site->start), name = outer_origin(trace, site->name);
    if (start == NO_TOKEN || name == NO_TOKEN)
        return any_file_is_annotated(trace) ? "its comments could not be found" : NULL;
    const char *pin_reason = parse_annotations(comments_before(trace, start), annotations);
    pin_reason =
        pin_reason ? pin_reason : parse_annotations(comments_before(trace, name), annotations);
    pin_reason = pin_reason ? pin_reason : keep_on_line_of(trace, name);
    return pin_reason ? pin_reason : keep_on_line_of(trace, outer_origin(trace, site->terminator));
}
