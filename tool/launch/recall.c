#include "tool/launch/recall.h"

#include "core/support/codec.h"
#include "tool/system/files.h"

#include <string.h>

static void add_words(Text *inputs, const Words *words)
{
    EACH(word, *words)
        text_append(inputs, *word, strlen(*word) + 1);
    text_append(inputs, "\n", 2);
}

/* All zeros if the file cannot be read. */
static Digest digest_of_file(const char *path)
{
    Text contents = {0};
    Digest digest =
        file_read(path, &contents) ? digest_of(contents.items, contents.count) : (Digest){{0}};
    RELEASE(contents);
    return digest;
}

/* `paths` holds one after the other, each ended by a NUL. False if a file has changed. */
static bool code_entry(Codec *codec, Text *paths, Outcome *outcome)
{
    bool is_current = true;
    code_text(codec, paths);
    for (size_t at = 0; paths->items && at < paths->count; at += strlen(paths->items + at) + 1) {
        Digest now = digest_of_file(paths->items + at), stored = now;
        code_bytes(codec, &stored, sizeof stored);
        is_current &= memcmp(&now, &stored, sizeof now) == 0;
    }
    code_text(codec, &outcome->object);
    code_text(codec, &outcome->report);
    return is_current && !codec->is_damaged;
}

bool recall_outcome(Recall *recall, const Options *options, const Compilation *compilation,
                    const char *object, Outcome *outcome)
{
    Arena arena = {0};
    Text inputs = {0}, stored = {0}, paths = {0};
    recall->is_open = cache_open(&recall->cache) && file_read(object, &inputs);
    add_words(&inputs, &options->option_words);
    add_words(&inputs, &compilation->flags);
    text_printf(&inputs, "%llx %s\n%s", (unsigned long long)compiler_identity(compilation),
                current_folder(&arena), compilation->source);
    if (recall->is_open)
        recall->key = cache_key(&recall->cache, "launch", &inputs);
    bool is_known = recall->is_open && cache_get(&recall->cache, &recall->key, &stored);
    if (is_known) {
        Codec codec = codec_reading(stored.items, stored.count);
        is_known = code_entry(&codec, &paths, outcome);
    }
    if (!is_known)
        outcome->object.count = outcome->report.count = 0;
    RELEASE(inputs);
    RELEASE(stored);
    RELEASE(paths);
    cp_arena_free(&arena);
    return is_known;
}

void remember_outcome(Recall *recall, const Words *files_read, Outcome *outcome)
{
    if (!recall->is_open)
        return;
    Text paths = {0}, stored = {0};
    EACH(path, *files_read)
        text_append(&paths, *path, strlen(*path) + 1);
    code_entry(&(Codec){.out = &stored}, &paths, outcome);
    cache_put(&recall->cache, &recall->key, &stored);
    RELEASE(paths);
    RELEASE(stored);
}

void recall_close(Recall *recall)
{
    cache_close(&recall->cache);
}
