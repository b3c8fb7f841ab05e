#include "tool/generate/elements.h"

#include "core/support/bits.h"
#include "core/support/float_bits.h"
#include "tool/cli/values.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>

/* Beyond this, a number written with a point or an exponent may already have been rounded. */
#define EXACT_REAL_LIMIT 0x1p53

typedef enum { SIGNED, UNSIGNED, CHAR, SHORT, INT, LONG, SPECIFIER_COUNT } Specifier;

/* False if some word is no integer type's specifier. */
static bool count_specifiers(const char *spelling, unsigned counts[SPECIFIER_COUNT])
{
    Text words = {0};
    text_add(&words, spelling);
    char *rest = words.items;
    bool is_valid = true;
    for (const char *word; is_valid && (word = strtok_r(rest, " ", &rest));) {
        unsigned specifier;
        is_valid = parse_choice(word, "signed unsigned char short int long", &specifier);
        if (is_valid)
            counts[specifier]++;
    }
    RELEASE(words);
    return is_valid;
}

/* The usual spelling of an integer type (C11 6.7.2), or `spelling` if it is none. */
static const char *usual_spelling(const char *spelling)
{
    unsigned counts[SPECIFIER_COUNT] = {0};
    if (!count_specifiers(spelling, counts))
        return spelling;
    const unsigned signs = counts[SIGNED] + counts[UNSIGNED];
    const unsigned lengths = counts[CHAR] + counts[SHORT] + (counts[LONG] > 0);
    if (signs > 1 || lengths > 1 || counts[LONG] > 2 || counts[CHAR] + counts[INT] > 1 ||
        signs + lengths + counts[INT] == 0)
        return spelling;
    if (counts[CHAR])
        return counts[UNSIGNED] ? "unsigned char" : counts[SIGNED] ? "signed char" : "char";
    static const char *const names[][2] = {{"short", "unsigned short"},
                                           {"int", "unsigned int"},
                                           {"long", "unsigned long"},
                                           {"long long", "unsigned long long"}};
    return names[1 + counts[LONG] - counts[SHORT]][counts[UNSIGNED]];
}

bool element_type_named(const char *spelling, TypeSizes sizes, ElementType *type)
{
    const ElementType types[] = {
        {"char", CP_UNSIGNED, 1, NULL},
        {"signed char", CP_SIGNED, 1, NULL},
        {"unsigned char", CP_UNSIGNED, 1, NULL},
        {"short", CP_SIGNED, 2, NULL},
        {"unsigned short", CP_UNSIGNED, 2, NULL},
        {"int", CP_SIGNED, sizes.int_bytes, "int-bytes"},
        {"unsigned int", CP_UNSIGNED, sizes.int_bytes, "int-bytes"},
        {"long", CP_SIGNED, sizes.long_bytes, "long-bytes"},
        {"unsigned long", CP_UNSIGNED, sizes.long_bytes, "long-bytes"},
        {"long long", CP_SIGNED, 8, NULL},
        {"unsigned long long", CP_UNSIGNED, 8, NULL},
        {"int8_t", CP_SIGNED, 1, NULL},
        {"uint8_t", CP_UNSIGNED, 1, NULL},
        {"int16_t", CP_SIGNED, 2, NULL},
        {"uint16_t", CP_UNSIGNED, 2, NULL},
        {"int32_t", CP_SIGNED, 4, NULL},
        {"uint32_t", CP_UNSIGNED, 4, NULL},
        {"int64_t", CP_SIGNED, 8, NULL},
        {"uint64_t", CP_UNSIGNED, 8, NULL},
        {"float", CP_FLOAT, 4, NULL},
        {"double", CP_FLOAT, sizes.double_bytes, "double-bytes"},
    };
    const char *name = usual_spelling(spelling);
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (strcmp(types[i].name, name) == 0) {
            *type = types[i];
            return true;
        }
    }
    return false;
}

typedef struct {
    uint64_t magnitude;
    bool is_negative, is_too_large;
} Integer;

static bool read_integer_string(const char *text, Integer *integer)
{
    integer->is_negative = *text == '-';
    text += integer->is_negative;
    char *end;
    errno = 0;
    integer->magnitude = strtoull(text, &end, strncasecmp(text, "0x", 2) == 0 ? 16 : 10);
    integer->is_too_large = errno == ERANGE;
    return isdigit((unsigned char)*text) && !*end;
}

static bool read_integer(const json_t *value, Integer *integer)
{
    if (json_is_string(value))
        return read_integer_string(json_string_value(value), integer);
    const double real = json_real_value(value);
    if (!json_is_number(value) || real != trunc(real) || fabs(real) >= EXACT_REAL_LIMIT)
        return false;
    const int64_t number = json_is_real(value) ? (int64_t)real : json_integer_value(value);
    *integer = (Integer){magnitude((uint64_t)number), number < 0, false};
    return true;
}

static const char *integer_pattern(const json_t *value, const ElementType *type, Arena *arena,
                                   uint64_t *pattern)
{
    Integer integer;
    if (!read_integer(value, &integer))
        return "is not an integer";
    const unsigned bits = 8 * type->bytes;
    /* Whether plain char has a sign depends on the target, so it takes only what both hold. */
    const bool is_char = strcmp(type->name, "char") == 0;
    const uint64_t below = type->kind == CP_SIGNED ? sign_bit(bits) : 0;
    const uint64_t above = low_mask(bits - (below || is_char));
    if (integer.is_too_large || integer.magnitude > (integer.is_negative ? below : above))
        return arena_printf(arena, "is out of range for %s (%s%" PRIu64 " to %" PRIu64 ")",
                            type->name, below ? "-" : "", below, above);
    *pattern = (integer.is_negative ? -integer.magnitude : integer.magnitude) & low_mask(bits);
    return NULL;
}

static const char *float_pattern(const json_t *value, const ElementType *type, Arena *arena,
                                 uint64_t *pattern)
{
    double number = json_number_value(value);
    bool is_number = json_is_number(value);
    errno = 0;
    if (json_is_string(value)) {
        char *end;
        number = strtod(json_string_value(value), &end);
        is_number = end != json_string_value(value) && !*end;
    }
    if (!is_number)
        return "is not a number";
    const unsigned bits = 8 * type->bytes;
    const bool means_infinity = isinf(number) && errno != ERANGE;
    *pattern = float_to_bits(isnan(number) ? NAN : number, bits);
    if (isinf(float_from_bits(*pattern, bits)) && !means_infinity)
        return arena_printf(arena, "is out of range for a %s of %u bytes", type->name, type->bytes);
    return NULL;
}

const char *element_pattern(const json_t *value, const ElementType *type, Arena *arena,
                            uint64_t *pattern)
{
    return (type->kind == CP_FLOAT ? float_pattern : integer_pattern)(value, type, arena, pattern);
}
