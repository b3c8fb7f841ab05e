#include "tool/summary/snapshot.h"

#include "core/support/codec.h"
#include "tool/compiler/prefix_map.h"
#include "tool/compiler/run.h"
#include "tool/system/files.h"

#include <string.h>
#include <zstd.h>

/* This is done for every file of a build, so it must be quick. */
enum { COMPRESSION_LEVEL = 1 };

static const char format[] = "snapshot";
static const char damaged[] = "its snapshot is damaged, or from another version of constpack";

static void code_word(Codec *codec, const char **word, Arena *arena)
{
    code_string(codec, word, arena);
    code_require(codec, *word != NULL);
}

static void code_texts(Codec *codec, SourceTexts *texts)
{
    code_text(codec, &texts->code.text);
    CODE_LENGTH(codec, texts->files);
    EACH(file, texts->files) {
        code_word(codec, &file->name, &texts->arena);
        code_text(codec, &file->text);
    }
}

static void code_head(Codec *codec, Snapshot *snapshot, Arena *arena)
{
    Compilation *compilation = &snapshot->compilation;
    code_word(codec, &compilation->directory, arena);
    code_word(codec, &compilation->source, arena);
    code_word(codec, &compilation->compiler, arena);
    CODE_LENGTH(codec, compilation->flags);
    EACH(flag, compilation->flags)
        code_word(codec, flag, arena);
    CODE(codec, snapshot->compiler_identity);
    code_string(codec, &snapshot->stack_usage_of, arena);
    code_bytes(codec, &snapshot->code, sizeof snapshot->code);
}

static void save_files(SourceTexts *texts, const Compilation *compilation)
{
    Words names = {0};
    PUSH(names, compilation->source);
    list_own_headers(&texts->code.text, &names, &texts->arena);
    EACH(name, names) {
        SavedFile file = {.name = *name};
        if (file_read(path_join(&texts->arena, compilation->directory, *name), &file.text))
            PUSH(texts->files, file);
        else
            RELEASE(file.text);
    }
    RELEASE(names);
}

static const char *add_compressed(Text *out, SourceTexts *texts)
{
    Text plain = {0};
    code_texts(&(Codec){.out = &plain}, texts);
    size_t room = ZSTD_compressBound(plain.count);
    RESERVE(*out, out->count + room + 1);
    size_t size =
        ZSTD_compress(out->items + out->count, room, plain.items, plain.count, COMPRESSION_LEVEL);
    RELEASE(plain);
    if (ZSTD_isError(size))
        return ZSTD_getErrorName(size);
    out->count += size;
    return NULL;
}

const char *snapshot_take(const Snapshot *known, Text *stored, Arena *arena)
{
    const Compilation *compilation = &known->compilation;
    SourceTexts texts = {0};
    Text contents = {0};
    CompilerRun run = {compilation, INPUT_ORIGINAL, .path = compilation->source};
    const char *cause = preprocess(&run, &texts.code.text, arena);
    if (cause)
        return first_error_line(cause, arena);
    Snapshot snapshot = *known;
    snapshot.compiler_identity = compiler_identity(compilation);
    snapshot.compilation.directory =
        path_absolute(arena, compilation->directory ? compilation->directory : ".");
    save_files(&texts, compilation);
    PrefixMap map = find_prefix_map(&snapshot.compilation, arena);
    snapshot.compilation = map_compilation(map, &snapshot.compilation, arena);
    if (snapshot.stack_usage_of)
        snapshot.stack_usage_of = map_path(map, snapshot.stack_usage_of, arena);
    map_line_markers(map, &texts.code.text, arena);
    EACH(file, texts.files)
        file->name = map_path(map, file->name, arena);
    code_head(&(Codec){.out = &contents}, &snapshot, arena);
    RELEASE(snapshot.compilation.flags);
    cause = add_compressed(&contents, &texts);
    seal(stored, format, SNAPSHOT_VERSION, &contents);
    RELEASE(contents);
    source_texts_free(&texts);
    return cause;
}

/* A wrong cut does no harm, since each piece must match its digest. */
Bytes first_snapshot(Bytes stored)
{
    const char *line_end = memchr(stored.bytes, '\n', stored.size);
    size_t heading = line_end ? (size_t)(line_end + 1 - stored.bytes) : stored.size;
    const char *next = memmem(stored.bytes + heading, stored.size - heading, stored.bytes, heading);
    return (Bytes){stored.bytes, next ? (size_t)(next - stored.bytes) : stored.size};
}

const char *snapshot_load(Snapshot *snapshot, Bytes stored, Arena *arena)
{
    Codec codec = unseal(format, SNAPSHOT_VERSION, stored.bytes, stored.size);
    *snapshot = (Snapshot){.digest = digest_of(stored.bytes, stored.size)};
    code_head(&codec, snapshot, arena);
    snapshot->texts = (Bytes){codec.at, (size_t)(codec.end - codec.at)};
    return codec.is_damaged ? damaged : NULL;
}

const char *snapshot_unpack(const Snapshot *snapshot, SourceTexts *texts)
{
    unsigned long long size = ZSTD_getFrameContentSize(snapshot->texts.bytes, snapshot->texts.size);
    if (size >= UINT32_MAX)
        return damaged;
    char *plain = NEW(char, size + 1);
    Codec codec = codec_reading(plain, size);
    code_require(&codec,
                 ZSTD_decompress(plain, size, snapshot->texts.bytes, snapshot->texts.size) == size);
    code_texts(&codec, texts);
    bool is_whole = codec_succeeded(&codec);
    free(plain);
    /* It would have gcc load a precompiled header, which is as good as running it. */
    const Text *text = &texts->code.text;
    if (is_whole &&
        memmem(text_string(text), text->count, "pch_preprocess", strlen("pch_preprocess")))
        return "its snapshot names a precompiled header";
    return is_whole ? NULL : damaged;
}

void source_texts_free(SourceTexts *texts)
{
    EACH(file, texts->files)
        RELEASE(file->text);
    RELEASE(texts->files);
    preprocessed_free(&texts->code);
    cp_arena_free(&texts->arena);
}
