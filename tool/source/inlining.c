#include "tool/source/inlining.h"

#include "tool/source/line_keeping.h"
#include "tool/system/files.h"

#include <string.h>

/* clang spares a header these warnings, but would not spare its text in the main file. */
static const char clang_header_start[] =
    "#pragma clang diagnostic push\n"
    "#pragma clang diagnostic ignored \"-Wunused-function\"\n"
    "#pragma clang diagnostic ignored \"-Wunused-const-variable\"\n"
    "#pragma clang diagnostic ignored \"-Wunused-macros\"\n";
static const char clang_header_end[] = "#pragma clang diagnostic pop\n";

typedef struct {
    const Trace *trace;
    const TextEdits *edits;
    bool *is_inlined; /* by inclusion */
    const char *main_folder;
    const char *line_end;
    bool is_clang;
    Text *out;
    Arena arena;
} Inliner;

/* How far one inclusion has been copied. */
typedef struct {
    uint32_t number;
    const Inclusion *inclusion;
    size_t offset, edit;
} Copy;

static void add_inclusion(Inliner *inliner, uint32_t number);

/* The text between the quotes or angle brackets; NULL if a macro gives the name. */
static const char *included_name(Inliner *inliner, const SourceFile *file, const Part *part)
{
    if (part->first + 2 > part->last)
        return NULL;
    const char *open = file->text.items + file->tokens.items[part->first + 2].offset;
    if (*open != '"' && *open != '<')
        return NULL;
    return cp_arena_copy(&inliner->arena, open + 1, strcspn(open + 1, "\">\r\n"));
}

/* The file that a quoted #include finds beside the file that holds it, or NULL. */
static const char *neighbour_named(Inliner *inliner, const SourceFile *file, const Part *part)
{
    const char *name = included_name(inliner, file, part);
    if (!name || file->tokens.items[part->first + 2].kind != TOKEN_STRING)
        return NULL;
    Arena *arena = &inliner->arena;
    return path_resolve(arena, path_join(arena, path_folder(arena, file->path), name));
}

static bool has_pragma_once(const SourceFile *file)
{
    EACH(part, file->parts)
        if (part->kind == PART_PRAGMA_ONCE)
            return true;
    return false;
}

/* An #include that #pragma once made void must go when that header is inlined. */
static bool repeats_inlined_header(Inliner *inliner, uint32_t number, const Part *part)
{
    const Trace *trace = inliner->trace;
    const SourceFile *file = trace->inclusions.items[number].file;
    const char *name = part->kind == PART_INCLUDE ? included_name(inliner, file, part) : NULL;
    for (uint32_t i = 1; name && i < trace->inclusions.count; i++) {
        const SourceFile *header = trace->inclusions.items[i].file;
        if (!inliner->is_inlined[i] ||
            strcmp(path_base_name(name), path_base_name(header->path)) != 0 ||
            !has_pragma_once(header) || inclusion_at(trace, number, part))
            continue;
        const char *neighbour = neighbour_named(inliner, file, part);
        const char *resolved = path_resolve(&inliner->arena, header->path);
        if (neighbour ? resolved && strcmp(neighbour, resolved) == 0
                      : ends_with(header->path, name))
            return true;
    }
    return false;
}

static bool mark_inlined(Inliner *inliner, uint32_t number)
{
    bool is_new = !inliner->is_inlined[number];
    for (; !inliner->is_inlined[number]; number = inliner->trace->inclusions.items[number].parent)
        inliner->is_inlined[number] = true;
    return is_new;
}

static bool name_is_in_program(const Preprocessed *code, const char *name)
{
    size_t size = strlen(name);
    EACH(token, code->tokens)
        if (token->kind == TOKEN_STRING && token->size == size + 2 &&
            memcmp(code->text.items + token->offset + 1, name, size) == 0)
            return true;
    return false;
}

/* Below an inlined header, another is reached by a new path, which would show in its __FILE__. */
static bool would_change_name(const Inliner *inliner, uint32_t number)
{
    const Inclusion *inclusions = inliner->trace->inclusions.items;
    uint32_t above = inclusions[number].parent;
    while (!inliner->is_inlined[above])
        above = inclusions[above].parent;
    return above &&
           name_is_in_program(inliner->trace->code, inclusions[number].shifts.items[0].name);
}

static void choose_inlined(Inliner *inliner)
{
    const Trace *trace = inliner->trace;
    bool changed = false;
    for (uint32_t i = 1; i < trace->inclusions.count; i++)
        if (inliner->edits[i].count)
            changed |= mark_inlined(inliner, i);
    while (changed) {
        changed = false;
        for (uint32_t i = 1; i < trace->inclusions.count; i++) {
            if (!inliner->is_inlined[i] && would_change_name(inliner, i))
                changed |= mark_inlined(inliner, i);
            EACH(part, trace->inclusions.items[i].file->parts)
                if (!inliner->is_inlined[i] && repeats_inlined_header(inliner, i, part))
                    changed |= mark_inlined(inliner, i);
        }
    }
}

static void copy_until(Inliner *inliner, Copy *copy, size_t offset)
{
    const TextEdits *edits = &inliner->edits[copy->number];
    size_t first = copy->edit;
    while (copy->edit < edits->count && edits->items[copy->edit].end <= offset)
        copy->edit++;
    add_edited(inliner->out, copy->inclusion->file->text.items, copy->offset, offset,
               first < copy->edit ? &edits->items[first] : NULL, copy->edit - first);
    copy->offset = offset;
}

/* Copies up to the directive and skips it. False if an edit has removed it already. */
static bool drop_directive(Inliner *inliner, Copy *copy, const Part *part)
{
    const TextEdits *edits = &inliner->edits[copy->number];
    size_t begin = copy->inclusion->file->tokens.items[part->first].offset;
    for (size_t i = copy->edit; i < edits->count && edits->items[i].begin <= begin; i++)
        if (edits->items[i].end > begin)
            return false;
    copy_until(inliner, copy, begin);
    copy->offset = part->end;
    return true;
}

static void make_up_lines(Inliner *inliner, const Part *part)
{
    for (uint32_t line = part->first_line; line < part->last_line; line++)
        text_add(inliner->out, inliner->line_end);
}

static void add_header(Inliner *inliner, const Copy *copy, const Part *part, uint32_t child)
{
    bool needs_pragmas = inliner->is_clang && !copy->number;
    add_with_line_ends(inliner->out, needs_pragmas ? clang_header_start : "", inliner->line_end);
    add_inclusion(inliner, child);
    /* Two line ends, in case the header's last line ends in a backslash. */
    add_with_line_ends(inliner->out, "\n\n", inliner->line_end);
    add_with_line_ends(inliner->out, needs_pragmas ? clang_header_end : "", inliner->line_end);
    add_line_directive(inliner->out, copy->inclusion, part->last_line + 1, true);
}

/* The name by which the main file reaches what a header found beside itself; NULL if unchanged. */
static const char *moved_name(Inliner *inliner, const Copy *copy, const Part *part)
{
    const SourceFile *file = copy->inclusion->file;
    if (!copy->number || part->kind != PART_INCLUDE || !neighbour_named(inliner, file, part))
        return NULL;
    Arena *arena = &inliner->arena;
    const char *folder = path_resolve(arena, path_join(arena, path_folder(arena, file->path), "."));
    if (!folder || !inliner->main_folder || strcmp(folder, inliner->main_folder) == 0)
        return NULL;
    return path_join(arena, path_relative(arena, inliner->main_folder, folder),
                     included_name(inliner, file, part));
}

static void copy_directive(Inliner *inliner, Copy *copy, const Part *part)
{
    uint32_t child =
        part->kind == PART_INCLUDE ? inclusion_at(inliner->trace, copy->number, part) : 0;
    bool is_void = (part->kind == PART_PRAGMA_ONCE && copy->number) ||
                   repeats_inlined_header(inliner, copy->number, part);
    const char *moved = is_void ? NULL : moved_name(inliner, copy, part);
    if (child && inliner->is_inlined[child]) {
        if (drop_directive(inliner, copy, part))
            add_header(inliner, copy, part, child);
    } else if ((is_void || moved) && drop_directive(inliner, copy, part)) {
        if (moved)
            text_printf(inliner->out, "#include \"%s\"", moved);
        make_up_lines(inliner, part);
    }
}

static void add_inclusion(Inliner *inliner, uint32_t number)
{
    const Inclusion *inclusion = &inliner->trace->inclusions.items[number];
    const Text *text = &inclusion->file->text;
    Copy copy = {number, inclusion, byte_order_mark_size(text->items, text->count), 0};
    add_line_directive(inliner->out, inclusion, 1, true);
    text_add(inliner->out, inliner->line_end);
    EACH(part, inclusion->file->parts)
        copy_directive(inliner, &copy, part);
    copy_until(inliner, &copy, text->count);
}

void add_inlined_source(Text *out, const Trace *trace, const TextEdits *edits, const char *banner)
{
    const SourceFile *main_file = trace->inclusions.items[0].file;
    Inliner inliner = {.trace = trace,
                       .edits = edits,
                       .line_end = file_line_end(main_file),
                       .is_clang = predefined_macro(trace->code, "__clang__").text != NULL,
                       .out = out};
    Arena *arena = &inliner.arena;
    inliner.is_inlined = ARENA_NEW(arena, bool, trace->inclusions.count);
    inliner.is_inlined[0] = true;
    inliner.main_folder =
        path_resolve(arena, path_join(arena, path_folder(arena, main_file->path), "."));
    choose_inlined(&inliner);
    text_append(out, main_file->text.items,
                byte_order_mark_size(main_file->text.items, main_file->text.count));
    add_with_line_ends(out, banner, inliner.line_end);
    add_inclusion(&inliner, 0);
    cp_arena_free(arena);
}

bool resists_inlining(const Trace *trace)
{
    EACH(file, trace->files) {
        EACH(part, (*file)->parts)
            if (part->kind == PART_INCLUDE && part->first + 2 <= part->last &&
                (*file)->tokens.items[part->first + 2].kind == TOKEN_IDENTIFIER)
                return true;
        for (uint32_t token = 0; token < (*file)->tokens.count; token++)
            if (spelling_in(
                    source_spelling(*file, token),
                    "__has_include __INCLUDE_LEVEL__ __BASE_FILE__ __TIMESTAMP__ include_next"))
                return true;
    }
    return false;
}
