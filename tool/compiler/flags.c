#include "tool/compiler/flags.h"

#include "core/support/text.h"

#include <string.h>

/* Each list holds space-separated names. Of all names that fit a word, the longest counts. */
typedef struct {
    FlagRole role;
    const char *exact;    /* the whole word */
    const char *prefixes; /* followed by anything */
    const char *valued;   /* followed by a value, in the same word or the next */
} FlagFamily;

static const FlagFamily families[] = {
    {FLAG_COMPILES, "", "",
     "-B -G -Xanalyzer -Xarch_device -Xarch_host -Xassembler -Xclang -Xclangas -Xcuda-fatbinary "
     "-Xcuda-ptxas -Xopenmp-target -arch -ccc-gcc-name -ccc-install-dir -darwin-target-variant "
     "-fdebug-compilation-dir -fmodule-implementation-of -fmodules-user-build-path "
     "-fnew-alignment -ftrapv-handler -fxray-instruction-threshold -gcc-toolchain "
     "-hlsl-entry -mllvm -mmlir -module-dependency-dir -mthread-model -resource-dir -specs "
     "-target -working-directory -wrapper --config --for-assembler --machine --mhwdiv --param "
     "--prefix --rtlib --specs --std --stdlib --sysroot"},
    {FLAG_PREPROCESSES, "-I- -nostdinc -nostdlibinc -nobuiltininc -undef -Winvalid-pch",
     "-Wp, -finput-charset= --embed-dir=",
     "-A -D -F -U -Xpreprocessor -cxx-isystem -iapinotes-modules -idirafter -iframework "
     "-iframeworkwithsysroot -imacros -imultiarch -imultilib -include "
     "-include-pch -iprefix -iquote -isysroot -isystem -isystem-after -ivfsoverlay -iwithprefix "
     "-iwithprefixbefore -iwithsysroot -stdlib++-isystem -vfsoverlay --assert --define-macro "
     "--embed-dir --imacros --include "
     "--include-directory-after --include-prefix --include-with-prefix "
     "--include-with-prefix-after --include-with-prefix-before --no-system-header-prefix "
     "--system-header-prefix --undefine-macro --vfsoverlay"},
    /* The assembler seeks the files of .incbin and .include there too. */
    {FLAG_COMPILES, "", "", "-I --include-directory"},
    {FLAG_DROPPED,
     "-C -CC -H -MD -MG -MMD -MP -MV -P -Q -dD -dI -dM -dN -dU -v --verbose --write-dependencies "
     "--write-user-dependencies -fcolor-diagnostics -fno-color-diagnostics -fmem-report "
     "-fpch-deps -fpch-preprocess",
     "-Rpass -Wl, -fdiagnostics-color -fdiagnostics-format= -fdiagnostics-urls -fproc-stat-report "
     "-ftime-report -ftime-trace -time",
     "-L -MF -MJ -MQ -MT -R -T -Tbss -Tdata -Ttext -Xlinker -aux-info -dependency-dot "
     "-dependency-file -e -gen-cdb-fragment-path -h -l -rpath -serialize-diagnostics -u -z --entry "
     "--for-linker "
     "--force-link --library-directory --serialize-diagnostics"},
    {FLAG_SIDE_OUTPUT, "-fcyclomatic-complexity -fstack-usage",
     "-fcallgraph-info -fdiagnostics-add-output= -fdump- -fopt-info -foptimization-record- "
     "-fsave-optimization-record "
     "-gsplit-dwarf -save-stats -save-temps --save-temps",
     "-dumpbase -dumpbase-ext -dumpdir --dumpbase --dumpbase-ext --dumpdir"},
    {FLAG_PROFILES,
     "-coverage --coverage -fbranch-probabilities -fcoverage-mapping -ftest-coverage",
     "-fauto-profile -fcs-profile- -fprofile-", ""},
    {FLAG_OBJECT_ONLY, "-c --compile", "", ""},
    {FLAG_STOPS_EARLY,
     "-### -E -M -MM -S -dumpfullversion -dumpmachine -dumpspecs -dumpversion -emit-ast -emit-llvm "
     "-fsyntax-only --analyze --assemble --dependencies --preprocess --user-dependencies --version",
     "-print- --help --print-", ""},
    {FLAG_OUTPUT, "", "", "-o --output"},
    {FLAG_LANGUAGE, "", "", "-x --language"},
};

/* The length of the longest name in `list` that starts `word`, or 0. */
static size_t longest_prefix(const char *list, const char *word)
{
    size_t longest = 0;
    for (const char *name = list; *name; name += strspn(name, " ")) {
        size_t length = strcspn(name, " ");
        if (length > longest && strncmp(name, word, length) == 0)
            longest = length;
        name += length;
    }
    return longest;
}

Flag flag_describe(const char *word)
{
    Flag flag = {FLAG_COMPILES, false, ""};
    size_t best = 0, size = strlen(word);
    for (const FlagFamily *family = families; family < families + COUNT_OF(families); family++) {
        if (is_listed(family->exact, word, size))
            return (Flag){family->role, false, ""};
        size_t valued = longest_prefix(family->valued, word);
        size_t length = GREATER(valued, longest_prefix(family->prefixes, word));
        if (length > best) {
            bool has_equals = word[1] == '-' && word[length] == '=';
            flag = (Flag){family->role, valued == size, word + length + has_equals};
            best = length;
        }
    }
    return flag;
}
