#include "tool/generate/document.h"

#include "core/support/encoding.h"
#include "tool/cli/messages.h"
#include "tool/system/files.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <string.h>

/* Any number with fewer digits fits a signed 64-bit integer. */
enum { LONG_NUMBER_DIGITS = 19 };

static bool convert_to_utf8(const char *path, Text *text)
{
    const char *encoding = wide_encoding_of(text->items, text->count);
    if (!encoding)
        return true;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return show_error("%s: this system cannot read %s; save it as UTF-8", path, encoding);
    size_t unread = text->count;
    size_t room = 2 * text->count;
    char *converted = NEW(char, room);
    char *from = text->items;
    char *to = converted;
    const bool is_valid = iconv(converter, &from, &unread, &to, &room) != (size_t)-1;
    iconv_close(converter);
    const size_t stop = text->count - unread;
    text->count = 0;
    text_append(text, converted, (size_t)(to - converted));
    free(converted);
    return is_valid || show_error("%s: byte %zu is not valid %s", path, stop, encoding);
}

static size_t string_length(const char *string)
{
    const char *at = string + 1;
    while (*at && *at != '"')
        at += at[0] == '\\' && at[1] ? 2 : 1;
    return (size_t)(at - string) + (*at == '"');
}

/* jansson refuses integers from 2^63 on and Python's words for special floats, and it drops the
 * sign of -0. */
static bool needs_quotes(const char *number, size_t length)
{
    const size_t sign = *number == '-';
    const size_t digits = strspn(number + sign, "0123456789");
    if (!digits)
        return is_listed("NaN Infinity -Infinity", number, length);
    return sign + digits == length &&
           (number[sign] == '0' ? sign && digits == 1 : digits >= LONG_NUMBER_DIGITS);
}

static Text with_awkward_numbers_quoted(const char *json, size_t size)
{
    Text quoted = {0};
    const char *copied = json;
    for (const char *at = json; at < json + size;) {
        const size_t length = *at == '"' ? string_length(at) : strcspn(at, "\"[]{},: \t\r\n");
        if (length && needs_quotes(at, length)) {
            text_append(&quoted, copied, (size_t)(at - copied));
            text_printf(&quoted, "\"%.*s\"", (int)length, at);
            copied = at + length;
        }
        at += GREATER(length, 1);
    }
    text_append(&quoted, copied, (size_t)(json + size - copied));
    return quoted;
}

static json_t *parse(const char *path, const char *json, size_t size)
{
    Text quoted = with_awkward_numbers_quoted(json, size);
    json_error_t error;
    json_t *document =
        json_loadb(text_string(&quoted), quoted.count, JSON_REJECT_DUPLICATES, &error);
    RELEASE(quoted);
    if (document)
        return document;
    /* The quotes have moved the columns, so find the fault again in the text as it is. */
    json_error_t unquoted = {0};
    json_decref(
        json_loadb(json, size, JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &unquoted));
    if (strcmp(unquoted.text, error.text) == 0)
        error = unquoted;
    const bool is_encoding = json_error_code(&error) == json_error_invalid_utf8;
    show_error("%s:%d:%d: %s%s", path, error.line, error.column, error.text,
               is_encoding ? "; save the file as UTF-8" : "");
    return NULL;
}

json_t *document_load(const char *path)
{
    Text text = {0};
    json_t *document = NULL;
    if (!file_read(strcmp(path, "-") == 0 ? "/dev/stdin" : path, &text)) {
        show_error("cannot read %s: %s", path, strerror(errno));
    } else if (convert_to_utf8(path, &text)) {
        const char *json = text_string(&text);
        const size_t mark = byte_order_mark_size(json, text.count);
        document = parse(path, json + mark, text.count - mark);
    }
    RELEASE(text);
    return document;
}
