#include "tool/scan/probe.h"

#include "tool/compiler/run.h"
#include "tool/scan/attributes.h"
#include "tool/source/edited_code.h"
#include "tool/system/files.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* Its arguments are a kind of question and a number. */
#define NAME "constpack_%s_%" PRIu32
#define ATTRIBUTES "__attribute__((__used__, __section__(\"." NAME "\")))"

static void add_edit(EditList *edits, EditKind kind, TokenRange tokens, const char *text)
{
    edits_begin_group(edits, 0, 0);
    edits_add(edits, kind, tokens, text);
}

/* Bit-fields have no offsetof, so each gets a struct in which it alone is set. */
static void ask_for_layout(const Summary *summary, uint32_t number, const Preprocessed *code,
                           EditList *edits)
{
    const Array *array = &summary->arrays.items[number];
    Text type = {0}, text = {0}, test = {0};
    text_printf(&type, "__typeof__(%s", summary_string(summary, array->name));
    for (uint32_t i = 0; i < array->rank; i++)
        text_add(&type, "[0]");
    text_add(&type, ")");
    for (uint32_t i = array->fields.first; i < array->fields.first + array->fields.count; i++) {
        const FieldLayout *field = &summary->fields.items[i];
        const char *path = summary_string(summary, field->path);
        if (field->is_bit_field)
            text_printf(&text,
                        " __extension__ static const %s " NAME " " ATTRIBUTES " = {%s = -1};",
                        type.items, "bits", i, "bits", i, path);
        else
            text_printf(&test,
                        " && __builtin_offsetof(%s, %s) == %" PRIu64
                        " && sizeof(((%s *)0)->%s) == %" PRIu64,
                        type.items, path + 1, field->bit_offset / 8, type.items, path + 1,
                        field->bits / 8);
    }
    text_printf(&text, " static const char " NAME " " ATTRIBUTES " = 1%s;", "layout", number,
                "layout", number, text_string(&test));
    add_edit(edits, EDIT_AFTER, one_token(find_outside_brackets(code, array->equals, ";")),
             text.items);
    RELEASE(type);
    RELEASE(text);
    RELEASE(test);
}

static bool holds_any(const Probe *probe, const Numbers *arrays, TokenRange tokens)
{
    EACH(number, *arrays)
        if (probe->summary->arrays.items[*number].equals > tokens.first &&
            probe->summary->arrays.items[*number].equals < tokens.last)
            return true;
    return false;
}

/* Its callers are gone, and its static variables would go with it. */
static void keep_function(const Preprocessed *code, uint32_t brace, EditList *edits)
{
    uint32_t start = declaration_start(code, brace);
    add_edit(edits, EDIT_BEFORE, one_token(start + token_is(code, start, "__extension__")),
             "__attribute__((__used__)) ");
}

static void drop_other_functions(const Probe *probe, const Preprocessed *code, EditList *edits)
{
    for (uint32_t token = 0; (token = find_outside_brackets(code, token, "{")) < code->tokens.count;
         token = code->partners[token] + 1) {
        TokenRange body = {token, code->partners[token]};
        if (!opens_function_body(code, token))
            continue;
        if (holds_any(probe, &probe->for_bytes, body) || holds_any(probe, &probe->for_layout, body))
            keep_function(code, token, edits);
        else
            add_edit(edits, EDIT_REPLACE, body, "{}");
    }
}

/* avr-gcc would put it in program memory whatever its section. */
static void ask_for_bytes(const Summary *summary, uint32_t number, const DeclarationSite *site,
                          EditList *edits)
{
    if (site->is_automatic)
        add_edit(edits, EDIT_BEFORE, one_token(site->start), "static ");
    for (uint32_t i = 0; i < site->storage_attribute_count; i++)
        if (summary->arrays.items[number].space == SPACE_PROGMEM)
            add_edit(edits, EDIT_REPLACE, site->storage_attributes[i], "");
    add_edit(edits, EDIT_BEFORE, one_token(site->equals),
             arena_printf(&edits->arena, ATTRIBUTES " ", "bytes", number));
}

void probe_compile(Probe *probe, const Unit *unit, const Preprocessed *code)
{
    EditList edits = {0};
    Text text = {0};
    /* Both lists are in the order of the walk. */
    const Declaration *declaration = probe->summary->declarations.items;
    EACH(number, probe->for_bytes) {
        while (declaration->site.equals != probe->summary->arrays.items[*number].equals)
            declaration++;
        assert(declaration <= &LAST(probe->summary->declarations));
        ask_for_bytes(probe->summary, *number, &declaration->site, &edits);
    }
    EACH(number, probe->for_layout)
        ask_for_layout(probe->summary, *number, code, &edits);
    drop_other_functions(probe, code, &edits);
    edits_finish(&edits);
    add_edited_code(&text, code, &edits, false);
    CompilerRun run = {unit->compilation, INPUT_PREPROCESSED,
                       .path = unit_file(unit, "probe.i", &edits.arena)};
    const char *path = unit_file(unit, "probe.o", &edits.arena);
    if (file_write(run.path, text.items, text.count) && !compile_object(&run, path, &edits.arena) &&
        object_read(path, &probe->object)) {
        object_free(&probe->object);
        probe->object = (Object){0};
    }

    RELEASE(text);
    edits_free(&edits);
}

static uint32_t find_answer(const Probe *probe, const char *kind, uint32_t number, uint64_t size)
{
    char name[64];
    snprintf(name, sizeof name, "." NAME, kind, number);
    EACH(section, probe->object.sections)
        if (strcmp(section->name, name) == 0 && section->size == size && section->bytes)
            return (uint32_t)(section - probe->object.sections.items);
    return 0;
}

static const uint8_t *answer(const Probe *probe, const char *kind, uint32_t number, uint64_t size)
{
    uint32_t found = find_answer(probe, kind, number, size);
    const Section *section = found ? &probe->object.sections.items[found] : NULL;
    return section && !section->relocations.count ? section->bytes : NULL;
}

uint32_t probed_section(const Probe *probe, uint32_t array)
{
    return find_answer(probe, "bytes", array, probe->summary->arrays.items[array].bytes);
}

const uint8_t *probed_bytes(const Probe *probe, uint32_t array)
{
    return answer(probe, "bytes", array, probe->summary->arrays.items[array].bytes);
}

static bool sets_only(const uint8_t *bytes, uint64_t size, const FieldLayout *field,
                      bool is_big_endian)
{
    for (uint64_t bit = 0; bytes && bit < size * 8; bit++) {
        bool is_set = bytes[bit / 8] >> (is_big_endian ? 7 - bit % 8 : bit % 8) & 1;
        if (is_set != (bit >= field->bit_offset && bit < field->bit_offset + field->bits))
            return false;
    }
    return bytes != NULL;
}

bool probed_layout_agrees(const Probe *probe, uint32_t array)
{
    const Array *asked = &probe->summary->arrays.items[array];
    const uint8_t *offsets_agree = answer(probe, "layout", array, 1);
    for (uint32_t i = asked->fields.first; i < asked->fields.first + asked->fields.count; i++) {
        const FieldLayout *field = &probe->summary->fields.items[i];
        if (field->is_bit_field &&
            !sets_only(answer(probe, "bits", i, asked->element_bytes), asked->element_bytes, field,
                       probe->object.is_big_endian))
            return false;
    }
    return offsets_agree && *offsets_agree;
}

void probe_free(Probe *probe)
{
    RELEASE(probe->for_bytes);
    RELEASE(probe->for_layout);
    object_free(&probe->object);
}
