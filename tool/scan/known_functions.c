#include "tool/scan/known_functions.h"

#include "tool/scan/walk/functions.h"
#include "tool/scan/walk/symbols.h"

#include <string.h>

static const struct {
    const char *names, *roles;
    Loop loop;
} library[] = {
    {"memcpy", "Dc-", LOOP_MEMCPY},
    {"memmove", "Dc-", LOOP_MEMMOVE},
    {"memcmp bcmp", "rr-", LOOP_MEMCMP},
    {"memchr", "R--", LOOP_MEMCHR},
    {"strlen", "s-", LOOP_STRLEN},
    {"strnlen", "s-", LOOP_STRNLEN},
    {"strcmp", "ss-", LOOP_STRCMP},
    {"strncmp", "nn-", LOOP_STRNCMP},
    {"strcpy", "Ws-", LOOP_STRCPY},
    {"stpcpy", "Ws-", LOOP_STPCPY},
    {"strncpy", "Wn-", LOOP_STRNCPY},
    {"strcat", "Ws-", LOOP_STRCAT},
    {"strchr", "S-", LOOP_STRCHR},
    {"strrchr", "S-", LOOP_STRRCHR},
    {"memrchr", "R--", LOOP_NONE},
    {"memset", "Z--", LOOP_NONE},
    {"bzero free", "z-", LOOP_NONE},
    {"realloc", "Z-+", LOOP_NONE},
    {"malloc calloc aligned_alloc", "--+", LOOP_NONE},
    {"bsearch", "?", LOOP_NONE},
    {"strdup strndup atoi atol atoll atof", "s-", LOOP_NONE},
    {"puts fputs perror", "s->", LOOP_NONE},
    {"strcasecmp strcoll strspn strcspn", "ss-", LOOP_NONE},
    {"strncasecmp", "nn-", LOOP_NONE},
    {"strncat", "Wn-", LOOP_NONE},
    {"strlcpy strlcat", "ws-", LOOP_NONE},
    {"strstr strpbrk", "Ss", LOOP_NONE},
    {"prefetch", "a--", LOOP_NONE},
    {"fwrite", "r--->", LOOP_NONE},
    {"printf", "f>", LOOP_NONE},
    {"fprintf __printf_chk", "-f>", LOOP_NONE},
    {"sprintf", "wf", LOOP_NONE},
    {"snprintf", "w-f", LOOP_NONE},
    {"__fprintf_chk", "--f>", LOOP_NONE},
    {"__sprintf_chk", "w--f", LOOP_NONE},
    {"__snprintf_chk", "w---f", LOOP_NONE},
};

/* The functions that gcc and clang know, and may call in place of others or of plain code. */
static const char compiler_calls[] =
    "abort aligned_alloc bcmp bcopy bzero calloc fiprintf fprintf fputc fputc_unlocked fputs "
    "fputs_unlocked free frexp frexpf frexpl fwrite fwrite_unlocked index iprintf main malloc "
    "mcount "
    "memccpy memchr memcmp memcpy memmove mempcpy memrchr memset modf modff modfl printf putc "
    "putchar putchar_unlocked puts puts_unlocked raise realloc rindex sincos sincosf sincosl "
    "siprintf "
    "snprintf sprintf stpcpy stpncpy strcat strchr strcmp strcpy strcspn strdup strlcat strlcpy "
    "strlen strncat strncmp strncpy strnlen strpbrk strrchr strspn strstr strtol strtoul vfprintf "
    "vprintf vsnprintf vsprintf wcslen";

bool is_called_by_compiler(const char *name)
{
    return is_listed(compiler_calls, name, strlen(name));
}

bool looks_like_handler(CXCursor function, const char *name)
{
    static const char *const signs[] = {"handler", "callback", "hook", "interrupt",
                                        "irq",     "isr",      "main", "vect"};
    bool has_sign = false;
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        has_sign |= strcasestr(name, signs[i]) != NULL;
    return has_sign && is_exported(function) && clang.Cursor_getNumArguments(function) == 0;
}

/* "" unless the function can only be the C library's. */
static const char *library_name(Scanner *scanner, CXCursor function)
{
    if (has_own_body(scanner, function))
        return "";
    const char *name = cursor_name(function, &scanner->arena);
    if (starts_with(name, "__builtin_"))
        return name + strlen("__builtin_");
    return is_in_system_header(scanner, clang.getCanonicalCursor(function)) ||
                   is_in_system_header(scanner, function)
               ? name
               : "";
}

/* __memcpy_chk takes the room as one more argument. newlib's __memcpy_ichk is an inline function
 * that finds it, as glibc's memcpy is. */
static const char *plain_name(const char *name, Arena *arena)
{
    if (!starts_with(name, "__") || !(ends_with(name, "_chk") || ends_with(name, "_ichk")))
        return name;
    return arena_printf(arena, "%.*s", (int)(strrchr(name, '_') - name) - 2, name + 2);
}

LibraryFunction find_library_function(Scanner *scanner, CXCursor function)
{
    const char *name = library_name(scanner, function);
    LibraryFunction found = {.symbol = plain_name(name, &scanner->arena),
                             .reads_progmem = ends_with(name, "_P")};
    const char *listed = strstr(name, "printf") ? name : found.symbol;
    size_t size = strlen(listed) - (found.reads_progmem ? 2 : 0);
    for (size_t i = 0; size && !found.roles && i < COUNT_OF(library); i++) {
        if (is_listed(library[i].names, listed, size)) {
            found.roles = library[i].roles;
            found.loop = library[i].loop;
        }
    }
    if (!found.loop || !strchr("DW", *found.roles))
        return found;
    if (ends_with(name, "_chk"))
        found.fortification = FORTIFIED_BY_ARGUMENT;
    else if (clang.getCursorDefinition(function).kind == CXCursor_FunctionDecl)
        found.fortification = FORTIFIED_INLINE;
    /* Its room does not start where its stores do. */
    if (found.fortification && found.loop == LOOP_STRCAT)
        found.loop = LOOP_NONE;
    return found;
}

const char *roles_after_format(Scanner *scanner, Syntax *format)
{
    if (unwrapped(format)->kind != CXCursor_StringLiteral)
        return "";
    Text roles = {0};
    for (const char *at = cursor_name(unwrapped(format)->cursor, &scanner->arena);
         (at = strchr(at, '%')) && at[1]; at++) {
        if (*++at == '%')
            continue;
        for (; *at && strchr("-+ #0123456789.*hlLjzt", *at); at++)
            text_add(&roles, *at == '*' ? "-" : "");
        if (!*at || *at == '$' || *at == 'm') {
            roles.count = 0;
            break;
        }
        /* A wide string does not end at a byte that is zero. */
        text_add(&roles, *at != 's' ? "-" : strchr("lLjzt", at[-1]) ? "a" : "s");
    }
    return text_finish(&roles, &scanner->arena);
}
