#include "tool/cli/help.h"

#include "tool/cli/option_table.h"

static const char introduction[] =
    "constpack shrinks the constant tables of C programs, with no decompression.\n"
    "\n"
    "Usage:\n"
    "  constpack estimate [OPTIONS] IMAGE.elf                    the most to gain\n"
    "  constpack build    [OPTIONS] COMMAND...                   any build, packed\n"
    "  constpack check    [OPTIONS] FILE.c... [-- FLAGS]         report; write nothing\n"
    "  constpack diff     [OPTIONS] FILE.c... [-- FLAGS]         print a patch\n"
    "  constpack rewrite  [OPTIONS] -o DIR FILE.c... [-- FLAGS]  write packed copies\n"
    "  constpack launch   [OPTIONS] COMPILER ARGS...             prefix, like ccache\n"
    "  constpack total    [OPTIONS] LOG                          what a build saved\n"
    "  constpack generate [OPTIONS] TABLES.json                  C from data\n"
    "  constpack --version\n"
    "\n"
    "FLAGS are the compiler's. For the options of generate, see generate --help.\n"
    "\n"
    "Options:\n";

static const char conclusion[] =
    "  @FILE                 read more arguments from FILE\n"
    "\n"
    "Environment:\n"
    "  CONSTPACK_OPTIONS     options, read before those on the command line\n"
    "  CONSTPACK_DISABLE=1   launch only runs the compiler\n"
    "  CONSTPACK_CACHE       the cache's folder; CONSTPACK_CACHE_MB=0 turns it off\n"
    "\n"
    "Examples:\n"
    "  constpack build make -j8\n"
    "  constpack check --cc=arm-none-eabi-gcc font.c -- -mcpu=cortex-m0 -Os\n"
    "  constpack check -p build --whole-program --format=html --report=flash.html\n"
    "  constpack diff scanner.c -- -Os | git apply\n"
    "  constpack rewrite -o packed src/*.c -- -Os -Iinclude\n"
    "  make CC=\"constpack launch --at-link --log=$PWD/saved.log arm-none-eabi-gcc\"\n"
    "  constpack total saved.log\n"
    "\n"
    "Exit status: 0 done, 1 an input or the compiler failed, 2 wrong usage.\n"
    "build and launch exit as their command did.\n";

static void add_option(const OptionSpec *spec, Text *out)
{
    Text form = {0};
    text_add(&form, spec->name);
    if (spec->alias)
        text_printf(&form, ", %s", spec->alias);
    if (spec->value)
        text_printf(&form, "%c%s", spec->alias || spec->name[1] == '-' ? '=' : ' ', spec->value);
    text_printf(out, "  %-21s %s\n", form.items, spec->help);
    RELEASE(form);
}

void help_render(unsigned commands, Text *out)
{
    text_add(out, introduction);
    for (size_t i = 0; i < OPTION_COUNT; i++)
        if (option_table[i].commands & commands)
            add_option(&option_table[i], out);
    text_add(out, conclusion);
}
