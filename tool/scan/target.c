#include "tool/scan/target.h"

#include "tool/compiler/command.h"

#include <string.h>

/* The first row whose macros are all defined holds. */
static const struct {
    const char *macro, *second_macro, *triple;
    CpCpu cpu;
} machines[] = {
    {"__x86_64__", "__ILP32__", "x86_64-linux-gnux32", CP_CPU_X86},
    {"__x86_64__", NULL, "x86_64-linux-gnu", CP_CPU_X86},
    {"__i386__", NULL, "i386-linux-gnu", CP_CPU_X86},
    {"__ARMEB__", NULL, "armebv7a-none-eabi", CP_CPU_THUMB2},
    {"__arm__", "__thumb2__", "thumbv7em-none-eabi", CP_CPU_THUMB2},
    {"__arm__", "__thumb__", "thumbv7em-none-eabi", CP_CPU_THUMB1},
    {"__arm__", NULL, "armv7a-none-eabi", CP_CPU_OTHER},
    {"__AARCH64EB__", NULL, "aarch64_be-linux-gnu", CP_CPU_OTHER},
    {"__aarch64__", NULL, "aarch64-linux-gnu", CP_CPU_OTHER},
    {"__AVR__", NULL, "avr", CP_CPU_AVR},
    {"__MSP430__", NULL, "msp430", CP_CPU_OTHER},
    {"__powerpc64__", "__LITTLE_ENDIAN__", "powerpc64le-linux-gnu", CP_CPU_OTHER},
    {"__powerpc64__", NULL, "powerpc64-linux-gnu", CP_CPU_OTHER},
    {"__powerpc__", NULL, "powerpc-linux-gnu", CP_CPU_OTHER},
    {"__riscv", "__LP64__", "riscv64-unknown-elf", CP_CPU_RISCV},
    {"__riscv", NULL, "riscv32-unknown-elf", CP_CPU_RISCV},
    {"__MIPSEL__", NULL, "mipsel-linux-gnu", CP_CPU_OTHER},
    {"__MIPSEB__", NULL, "mips-linux-gnu", CP_CPU_OTHER},
    {"__s390x__", NULL, "s390x-linux-gnu", CP_CPU_OTHER},
    /* Its types are laid out as RISC-V's are. */
    {"__XTENSA_EL__", NULL, "riscv32-unknown-elf", CP_CPU_XTENSA},
};

/* What gcc has built in, and the C library's headers use, but clang lacks. */
static const char *const gcc_stand_ins[] = {
    "-D_Float32=float",        "-D_Float64=double",           "-D_Float32x=double",
    "-D_Float64x=long double", "-D_Float128=long double",     "-D__float128=long double",
    "-D__float80=long double", "-D__malloc__(...)=__malloc__"};

static const char *const avr_stand_ins[] = {"-D__flash=__attribute__((address_space(1)))",
                                            "-D__flash1=__attribute__((address_space(2)))",
                                            "-D__flash2=__attribute__((address_space(3)))",
                                            "-D__flash3=__attribute__((address_space(4)))",
                                            "-D__flash4=__attribute__((address_space(5)))",
                                            "-D__flash5=__attribute__((address_space(6)))",
                                            "-D__memx=__attribute__((address_space(7)))",

                                            "-fpack-struct=1"};

static const char *const layout_flags[] = {
    "-fshort-enums",  "-fno-short-enums", "-fpack-struct",    "-malign-double",
    "-mms-bitfields", "-fms-extensions",  "-mlong-double-64", "-mdouble="};

static bool is_defined(const Preprocessed *code, const char *macro)
{
    return predefined_macro(code, macro).text != NULL;
}

static long macro_number(const Preprocessed *code, const char *macro)
{
    Spelling body = predefined_macro(code, macro);
    return body.text ? strtol(body.text, NULL, 0) : 0;
}

static size_t find_machine(const Preprocessed *code)
{
    size_t i = 0;
    while (i < COUNT_OF(machines) &&
           !(is_defined(code, machines[i].macro) &&
             (!machines[i].second_macro || is_defined(code, machines[i].second_macro))))
        i++;
    return i;
}

static CpTarget describe_machine(const Preprocessed *code, const DataModel *model, CpCpu cpu)
{
    /* Kernels are built with these units out of bounds. */
    bool is_large = is_defined(code, "__SSE2__") ||
                    (is_defined(code, "__i386__") && !is_defined(code, "_SOFT_FLOAT"));
    long arm_floats = macro_number(code, "__ARM_FP"),
         riscv_floats = macro_number(code, "__riscv_flen");
    if (cpu == CP_CPU_RISCV && !is_defined(code, "__riscv_mul") &&
        !is_defined(code, "__riscv_zmmul"))
        cpu = CP_CPU_RISCV_NO_MULTIPLIER;
    return (CpTarget){.cpu = cpu,
                      .int_bits = model->int_bits,
                      .pointer_bits = model->pointer_bits,
                      .has_float_unit = is_large || (arm_floats & 4) || riscv_floats >= 32,
                      .has_double_unit = is_large || (arm_floats & 8) || riscv_floats >= 64,
                      .unoptimized = !is_defined(code, "__OPTIMIZE__"),
                      .code_percent = 100};
}

/* A handle that is followed by mistake should fault, and a debugger should refuse it. Linux on
 * x86 and AArch64 leaves low addresses unmapped, and they make the shortest code; the first page is
 * avoided since gcc reports bounds there. Elsewhere they hold flash or the program. 0xe8000000 lies
 * in the part of a Cortex-M's map that vendors leave empty, and suits Thumb's constants. With 16
 * bits no address faults. */
static uint32_t unmapped_address(const Preprocessed *code, const Target *target)
{
    if (target->model.pointer_bits <= 16 || target->model.int_bits <= 16)
        return 0x1000;
    bool starts_high = target->machine.cpu == CP_CPU_X86 || is_defined(code, "__aarch64__");
    return target->has_operating_system && starts_high ? 0x10000 : 0xe8000000;
}

/* Linux loads no program below 4 MiB. Of other machines, only Cortex-M has a fixed map. */
static uint32_t unmapped_bytes(const Preprocessed *code, const Target *target)
{
    if (target->handle_base == 0x10000)
        return is_defined(code, "__linux__") ? 0x400000 - 0x10000 : 0;
    return macro_number(code, "__ARM_ARCH_PROFILE") == 'M' ||
                   spelling_is(predefined_macro(code, "__ARM_ARCH_PROFILE"), "'M'")
               ? 0x8000000
               : 0;
}

static void describe_compiler(Summary *summary, const Preprocessed *code, const char *triple)
{
    Text text = {0};
    if (summary->target.is_clang)
        text_printf(&text, "clang %ld.%ld", macro_number(code, "__clang_major__"),
                    macro_number(code, "__clang_minor__"));
    else
        text_printf(&text, "gcc %ld.%ld", macro_number(code, "__GNUC__"),
                    macro_number(code, "__GNUC_MINOR__"));
    if (is_defined(code, "__arm__") || is_defined(code, "__XTENSA__"))
        triple = is_defined(code, "__arm__") ? "arm" : "xtensa";
    text_printf(&text, ", %.*s, %s-endian, %u-bit int", (int)strcspn(triple, "-"), triple,
                summary->target.is_big_endian ? "big" : "little", summary->target.model.int_bits);
    summary->target.description = summary_add_text(summary, text.items, text.count);
    RELEASE(text);
}

const char *describe_target(Summary *summary, const Preprocessed *code, const Words *flags)
{
    Target *target = &summary->target;
    size_t machine = find_machine(code);
    target->model = (DataModel){8 * (unsigned)macro_number(code, "__SIZEOF_INT__"),
                                8 * (unsigned)macro_number(code, "__SIZEOF_LONG__"),
                                8 * (unsigned)macro_number(code, "__SIZEOF_POINTER__"),
                                is_defined(code, "__clang__") && has_flag(flags, "-fsanitize=")};
    if (machine == COUNT_OF(machines) || macro_number(code, "__CHAR_BIT__") != 8 ||
        (target->model.int_bits != 16 && target->model.int_bits != 32))
        return "its target is not supported";
    target->machine = describe_machine(code, &target->model, machines[machine].cpu);
    target->is_big_endian =
        spelling_is(predefined_macro(code, "__BYTE_ORDER__"), "__ORDER_BIG_ENDIAN__");
    target->is_clang = is_defined(code, "__clang__");
    target->folds_const_elements = target->is_clang ? macro_number(code, "__clang_major__") >= 17
                                                    : macro_number(code, "__GNUC__") >= 8;
    target->minds_cast_calls = has_flag(flags, "-Wbad-function-cast") ||
                               has_flag(flags, "-Weverything") ||
                               has_flag(flags, "-Werror=bad-function-cast");
    target->has_operating_system =
        is_defined(code, "__unix__") && macro_number(code, "__STDC_HOSTED__");
    target->handle_base = unmapped_address(code, target);
    target->handle_room = unmapped_bytes(code, target);
    target->uses_lto = has_flag(flags, "-flto");
    target->has_usual_bit_fields =
        !has_flag(flags, "-funsigned-bitfields") && !has_flag(flags, "-fno-signed-bitfields");
    describe_compiler(summary, code, machines[machine].triple);
    bool swaps_bytes =
        has_flag(flags, "-fsso-struct") || strstr(code->text.items, "scalar_storage_order");
    return swaps_bytes ? "it stores structs in another byte order" : NULL;
}

static const char *standard_flag(const Preprocessed *code, Arena *arena)
{
    long version = macro_number(code, "__STDC_VERSION__");
    /* Under -std=c2x, older compilers have neither the new keywords nor the removals. */
    bool is_c23 = version > 201710 && (macro_number(code, "__GNUC__") >= 13 ||
                                       macro_number(code, "__clang_major__") >= 15);
    const char *year = is_c23 ? "2x" : version >= 201112 ? "17" : version >= 199901 ? "99" : "89";
    return arena_printf(arena, "-std=%s%s", is_defined(code, "__STRICT_ANSI__") ? "c" : "gnu",
                        year);
}

/* With the largest unit of the family, libclang accepts every register that asm may name. */
static void add_float_unit(Words *arguments, const Preprocessed *code, const char *triple)
{
    if (is_defined(code, "__arm__") && is_defined(code, "__ARM_FP")) {
        PUSH(*arguments, "-mfloat-abi=softfp");
        PUSH(*arguments, starts_with(triple, "thumb") ? "-mfpu=fpv5-d16" : "-mfpu=neon");
    } else if (is_defined(code, "__riscv_flen")) {
        PUSH(*arguments, is_defined(code, "__LP64__") ? "-march=rv64gc" : "-march=rv32gc");
    }
}

void add_libclang_arguments(Words *arguments, const Preprocessed *code, const Words *flags,
                            Arena *arena)
{
    static const char *const always[] = {"-xc",
                                         "-undef",
                                         "-nostdinc",
                                         "-Wno-everything",
                                         "-fno-builtin",
                                         "-ferror-limit=0",
                                         "-fbracket-depth=4096",
                                         "-fno-spell-checking"};
    size_t machine = find_machine(code);
    for (size_t i = 0; i < COUNT_OF(always); i++)
        PUSH(*arguments, always[i]);
    PUSH(*arguments, arena_printf(arena, "--target=%s", machines[machine].triple));
    add_float_unit(arguments, code, machines[machine].triple);
    PUSH(*arguments, standard_flag(code, arena));
    PUSH(*arguments, is_defined(code, "__CHAR_UNSIGNED__") ? "-funsigned-char" : "-fsigned-char");
    if (macro_number(code, "__ARM_SIZEOF_MINIMAL_ENUM") == 1)
        PUSH(*arguments, "-fshort-enums");
    if (macro_number(code, "__SIZEOF_WCHAR_T__") == 2 && macro_number(code, "__SIZEOF_INT__") == 4)
        PUSH(*arguments, "-fshort-wchar");
    for (size_t i = 0; !is_defined(code, "__clang__") && i < COUNT_OF(gcc_stand_ins); i++)
        PUSH(*arguments, gcc_stand_ins[i]);
    for (size_t i = 0; machines[machine].cpu == CP_CPU_AVR && i < COUNT_OF(avr_stand_ins); i++)
        PUSH(*arguments, avr_stand_ins[i]);
    EACH(flag, *flags)
        if (starts_with_any(*flag, layout_flags, COUNT_OF(layout_flags)))
            PUSH(*arguments, *flag);
}

void add_size_checks(Text *out, const Preprocessed *code)
{
    static const char *const types[][2] = {
        {"short", "__SIZEOF_SHORT__"},   {"int", "__SIZEOF_INT__"},
        {"long", "__SIZEOF_LONG__"},     {"long long", "__SIZEOF_LONG_LONG__"},
        {"float", "__SIZEOF_FLOAT__"},   {"double", "__SIZEOF_DOUBLE__"},
        {"void *", "__SIZEOF_POINTER__"}};
    for (size_t i = 0; i < COUNT_OF(types); i++)
        text_printf(out, "\n_Static_assert(sizeof(%s) == %ld, \"the compilers disagree\");",
                    types[i][0], macro_number(code, types[i][1]));
}
