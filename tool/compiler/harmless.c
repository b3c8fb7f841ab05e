#include "tool/compiler/harmless.h"

#include "core/support/text.h"
#include "tool/compiler/flags.h"

#include <string.h>

static const char plain_flags[] =
    "-EB -EL -ansi -no-canonical-prefixes -integrated-as -no-pie -nodefaultlibs "
    "-nolibc -nostartfiles -nostdlib -p -pedantic -pedantic-errors -pg -pie -pipe -pthread "
    "-Qn -Qunused-arguments -Qy -rdynamic -s -shared -static -static-libgcc -static-pie -trigraphs "
    "-w "
    "--ansi --no-warnings --pedantic --pedantic-errors --pipe --static";

/* Their values are words of the compiler's own. */
static const char flags_with_words[] =
    "-falign-functions -falign-jumps -falign-labels -falign-loops -fcf-protection "
    "-fdenormal-fp-math -fdiagnostics-show-category -fdiagnostics-show-location -fexcess-precision "
    "-fexec-charset -ffp-contract -ffp-eval-method -ffp-exception-behavior -ffp-model "
    "-fgnuc-version "
    "-fira-algorithm -fira-region -flto -flto-partition -fno-sanitize -fno-sanitize-recover "
    "-fno-sanitize-trap -fpatchable-function-entry -frandom-seed -freorder-blocks-algorithm "
    "-fsanitize -fsanitize-coverage -fsanitize-recover -fsanitize-trap -fstack-check -fstack-reuse "
    "-ftls-model -ftrivial-auto-var-init -fuse-ld -fvect-cost-model -fvisibility "
    "-fwide-exec-charset "
    "-fzero-call-used-regs -fzero-init-padding-bits -G -meabi -mthread-model -rtlib -std -target "
    "-unwindlib --param --rtlib --std --target --unwindlib";

static const char flags_with_numbers[] =
    "-fabi-version -fbracket-depth -fdiagnostics-minimum-margin-width -ferror-limit -finline-limit "
    "-flto-compression-level -fmacro-backtrace-limit -fmax-errors -fmax-type-align "
    "-fmessage-length "
    "-fmin-function-alignment -fpack-struct -fstrict-flex-arrays -ftabstop -ftrack-macro-expansion";

/* Their values are only recorded or compared, or name folders in which data is sought. */
static const char flags_with_paths[] =
    "-fdebug-compilation-dir -fdebug-prefix-map -ffile-compilation-dir -ffile-prefix-map "
    "-finstrument-functions-exclude-file-list -finstrument-functions-exclude-function-list "
    "-fmacro-prefix-map -frandom-seed --include-directory";

static const char assembler_flags[] =
    "--32 --64 --compress-debug-sections --defsym -defsym --execstack --fatal-warnings "
    "--generate-missing-build-notes --no-warn --noexecstack --nocompress-debug-sections "
    "--longcalls --text-section-literals --warn -EB -EL -I -W";

static bool is_word(const char *text)
{
    return !text[strspn(text, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
                              "_.,:=+-")];
}

static bool is_harmless_to_assembler(const char *word)
{
    static const char *const families[] = {"-m", "-g", "--g"};
    if (starts_with(word, "-I"))
        return !strchr(word, ',');
    /* A word with no dash is the value of --defsym. */
    bool is_known = is_listed(assembler_flags, word, strcspn(word, "=")) ||
                    starts_with_any(word, families, COUNT_OF(families)) ||
                    (*word != '-' && strchr(word, '='));
    return is_known && is_word(word) && !strchr(word, ',') && !starts_with(word, "-mllvm");
}

bool flag_is_harmless(const char *flag, const char *value)
{
    size_t size = strcspn(flag, "=");
    Flag described = flag_describe(flag);
    if (*flag != '-' || described.role != FLAG_COMPILES || described.takes_next_word != !!value ||
        strchr(flag, '@') || (value && strchr(value, '@')))
        return false;
    if (starts_with(flag, "-Wa,"))
        return is_harmless_to_assembler(flag + strlen("-Wa,"));
    if (is_listed("-Xassembler", flag, strlen(flag)))
        return value && is_harmless_to_assembler(value);
    if (is_listed(flags_with_paths, flag, size))
        return true;
    if (!is_word(flag) || (value && !is_word(value)))
        return false;
    if (is_listed(flags_with_words, flag, size) || is_listed(flags_with_numbers, flag, size) ||
        starts_with(flag, "-G"))
        return true;
    /* What has no value cannot name anything, but it may have the compiler look for a program. */
    if (value || *described.attached_value)
        return false;
    if (starts_with(flag, "-f"))
        return !flag[size] && !strstr(flag, "plugin-") && !starts_with(flag, "-fmodule") &&
               !starts_with(flag, "-fno-integrated-");
    return strchr("OWgm", flag[1])
               ? flag[1] && !starts_with(flag, "-mllvm") && !starts_with(flag, "-Wp,")
               : is_listed(plain_flags, flag, strlen(flag));
}
