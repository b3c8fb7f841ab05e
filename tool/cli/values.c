#include "tool/cli/values.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <string.h>

static const char keywords[] =
    "_Alignas _Alignof _Atomic _BitInt _Bool _Complex _Decimal128 _Decimal32 _Decimal64 _Generic "
    "_Imaginary _Noreturn _Static_assert _Thread_local alignas alignof asm auto bool break case "
    "char const constexpr continue default do double else enum extern false float for goto if "
    "inline int long nullptr register restrict return short signed sizeof static static_assert "
    "struct switch thread_local true typedef typeof typeof_unqual union unsigned void volatile "
    "while";

bool parse_number(const char *text, uint64_t least, uint64_t most, uint64_t *number)
{
    char *end;
    errno = 0;
    uint64_t value = strtoull(text, &end, 10);
    if (!isdigit((unsigned char)*text) || *end || errno || value < least || value > most)
        return false;
    *number = value;
    return true;
}

bool parse_choice(const char *text, const char *choices, unsigned *position)
{
    for (unsigned i = 0; *choices; i++, choices += strspn(choices, " ")) {
        size_t length = strcspn(choices, " ");
        if (length == strlen(text) && memcmp(choices, text, length) == 0) {
            *position = i;
            return true;
        }
        choices += length;
    }
    return false;
}

bool parse_page_address(const char *text, uint32_t *address)
{
    enum { PAGE_BYTES = 0x1000 };
    uint64_t number = 0;
    if (starts_with(text, "0x") && !text[2 + strspn(text + 2, "0123456789abcdefABCDEF")])
        number = strtoull(text, NULL, 16);
    else if (!parse_number(text, 0, UINT32_MAX, &number))
        return false;
    if (!number || number > UINT32_MAX || number % PAGE_BYTES)
        return false;
    *address = (uint32_t)number;
    return true;
}

bool parse_tie(const char *text, CpTie *tie)
{
    unsigned position;
    if (!parse_choice(text, "first last random", &position))
        return false;
    *tie = (CpTie)position;
    return true;
}

bool parse_seed(const char *text, uint64_t *seed)
{
    return parse_number(text, 0, UINT64_MAX, seed);
}

static unsigned method_named(const char *name, size_t length)
{
    for (unsigned method = 1; method <= CP_ALL_METHODS; method <<= 1)
        if (is_listed(cp_method_name(method), name, length))
            return method;
    return 0;
}

bool parse_methods(const char *text, unsigned *methods)
{
    unsigned named = 0;
    do {
        size_t length = strcspn(text, ",");
        unsigned method = method_named(text, length);
        if (!method)
            return false;
        named |= method;
        text += length;
    } while (*text++);
    *methods = named;
    return true;
}

bool parse_lossy_rule(const char *text, Arena *arena, LossyRule *rule)
{
    const char *colon = strrchr(text, ':');
    if (!colon || colon == text || !(isdigit((unsigned char)colon[1]) || colon[1] == '.'))
        return false;
    char *end;
    double threshold = strtod(colon + 1, &end);
    if (*end || !isfinite(threshold))
        return false;
    *rule = (LossyRule){cp_arena_copy(arena, text, (size_t)(colon - text)), threshold};
    return true;
}

bool is_c_identifier(const char *text)
{
    for (const char *at = text; *at; at++)
        if (!isalnum((unsigned char)*at) && *at != '_')
            return false;
    return *text && !isdigit((unsigned char)*text) && !is_listed(keywords, text, strlen(text));
}
