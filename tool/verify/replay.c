#include "tool/verify/replay.h"

#include "tool/emit/object.h"
#include "tool/object/attachment.h"
#include "tool/object/code_digest.h"
#include "tool/source/edited_code.h"
#include "tool/system/files.h"

#include <errno.h>
#include <string.h>

static const char differs[] =
    "compiled again, its snapshot gives other code or data than the object has";

static const char *compile_file(CompilerRun *run, Bytes input, const char *object, Text *made,
                                Arena *arena)
{
    if (!file_write(run->path, input.bytes, input.size))
        return strerror(errno);
    const char *errors = compile_object(run, object, arena);
    if (errors)
        return arena_printf(arena, "its snapshot does not compile: %s",
                            first_error_line(errors, arena));
    return file_read(object, made) ? NULL : strerror(errno);
}

/* IR records columns and random names. So it is turned into machine code, which does not. */
static const char *digest_machine_code(const Unit *unit, Bytes contents, Digest *digest,
                                       Arena *arena)
{
    Object object;
    Text lowered = {0};
    const char *cause = object_parse(contents.bytes, contents.size, &object);
    bool is_llvm = is_bitcode(contents.bytes, contents.size);
    if (is_llvm || (object.holds_lto && !unit->summary.target.is_clang)) {
        CompilerRun run = {unit->compilation, is_llvm ? INPUT_LLVM_IR : INPUT_GCC_IR,
                           .path = unit_file(unit, "ir.o", arena)};
        cause = compile_file(&run, is_llvm ? bitcode_without_attachment(contents) : contents,
                             unit_file(unit, "lowered.o", arena), &lowered, arena);
        contents = (Bytes){lowered.items, lowered.count};
        object_free(&object);
        if (!cause)
            cause = object_parse(contents.bytes, contents.size, &object);
    }
    if (!cause)
        *digest = digest_of_code(contents, &object);
    object_free(&object);
    RELEASE(lowered);
    return cause;
}

/* Releases the text. */
static const char *compare_compiled(const Unit *unit, Text *text, bool is_exact,
                                    const Digest *wanted, Arena *arena)
{
    CompilerRun run = {unit->compilation, INPUT_PREPROCESSED, unit_file(unit, "replay.i", arena),
                       .is_delivered = is_exact, .keeps_lto = true};
    Text made = {0};
    Digest digest;
    const char *cause = compile_file(&run, (Bytes){text_string(text), text->count},
                                     unit_file(unit, "replay.o", arena), &made, arena);
    if (!cause)
        cause = digest_machine_code(unit, (Bytes){made.items, made.count}, &digest, arena);
    if (!cause && memcmp(&digest, wanted, sizeof digest) != 0)
        cause = differs;
    RELEASE(made);
    RELEASE(*text);
    return cause;
}

const char *check_replay(const Unit *unit, Arena *arena)
{
    assert(unit->snapshot);
    SourceTexts texts = {0};
    Text text = {0};
    Digest wanted;
    const char *cause = snapshot_unpack(unit->snapshot, &texts);
    if (!cause && !preprocessed_parse(&texts.code))
        cause = "its snapshot is not preprocessed C";
    if (!cause)
        cause = digest_machine_code(unit, unit->snapshot->object, &wanted, arena);
    if (!cause) {
        add_code_to_compile(&text, unit, &texts.code, &(EditList){0});
        cause = compare_compiled(unit, &text, false, &wanted, arena);
    }
    /* It is quicker to leave out unused functions and debugging information, but that may sway a
     * compiler's choice among equals. */
    if (cause == differs &&
        (unit->summary.unused_functions.count || has_flag(&unit->compilation->flags, "-g"))) {
        add_edited_code(&text, &texts.code, &(EditList){0}, false);
        cause = compare_compiled(unit, &text, true, &wanted, arena);
    }
    source_texts_free(&texts);
    return cause;
}
