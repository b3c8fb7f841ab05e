#include "tool/estimate/estimate.h"

#include "tool/cli/messages.h"
#include "tool/estimate/bound.h"
#include "tool/report/json.h"
#include "tool/report/wording.h"
#include "tool/system/files.h"

#include <inttypes.h>

enum { SHOWN_TABLES = 10 };

typedef struct {
    const char *path;
    Division division;
    bool has_types;
    uint64_t flash, of_strings;
    uint64_t bound; /* with the strings, and without C++ */
    uint64_t cxx_bytes, cxx_saving;
} Estimate;

static const char *const share_names[] = {"code", "strings", "arrays", "other constants"};
static const char *const share_keys[] = {"code_bytes", "string_bytes", "array_bytes",
                                         "other_bytes"};

static const char *find_objection(const Object *image)
{
    if (image->is_relocatable)
        return "it is an object, and not a linked image";
    EACH(symbol, image->symbols)
        if (!symbol->is_dynamic && symbol->size)
            return object_flash(image) ? NULL : "it has debugging information, but no contents";
    return "it is stripped, so its tables cannot be told from its code; give the file from before "
           "strip or objcopy";
}

static int by_saving(const void *left, const void *right)
{
    const Constant *a = left, *b = right;
    return a->saving != b->saving ? ORDER(b->saving, a->saving) : ORDER(a->address, b->address);
}

static void add_up(Estimate *estimate)
{
    SORT(estimate->division.constants, by_saving);
    estimate->bound = estimate->of_strings;
    EACH(constant, estimate->division.constants) {
        *(constant->is_cxx ? &estimate->cxx_saving : &estimate->bound) += constant->saving;
        estimate->cxx_bytes += constant->is_cxx ? constant->size : 0;
    }
}

static double percent(const Estimate *estimate, uint64_t bytes)
{
    return 100.0 * (double)bytes / (double)estimate->flash;
}

static void add_tables(Text *out, const Estimate *estimate, size_t most)
{
    size_t shown = 0;
    uint64_t rest = 0;
    EACH(constant, estimate->division.constants) {
        if (!constant->saving || constant->is_cxx)
            continue;
        if (shown++ >= most) {
            rest += constant->saving;
            continue;
        }
        text_printf(out, "%10" PRIu64 " of %7" PRIu64 "  ", constant->saving, constant->size);
        if (constant->name)
            add_as_utf8(out, constant->name, SIZE_MAX, true);
        else
            text_printf(out, "(no name, at 0x%" PRIx64 ")", constant->address);
        text_add(out, "\n");
    }
    if (rest)
        text_printf(out, "%10" PRIu64 " %12sfrom %zu more; -v lists all\n", rest, "", shown - most);
    if (estimate->of_strings)
        text_printf(out, "%10" PRIu64 " of %7" PRIu64 "  padding and repeats among the strings\n",
                    estimate->of_strings, estimate->division.shares[SHARE_STRINGS]);
}

static void render_estimate(Text *out, const Estimate *estimate, int verbosity)
{
    add_as_utf8(out, estimate->path, SIZE_MAX, true);
    text_printf(out, ": %" PRIu64 " bytes of flash\n", estimate->flash);
    for (size_t i = 0; i < SHARE_COUNT; i++)
        text_printf(out, "%10" PRIu64 " %5.1f%%  %s\n", estimate->division.shares[i],
                    percent(estimate, estimate->division.shares[i]), share_names[i]);
    text_printf(out, "Packing could save at most %" PRIu64 " bytes (%.1f%%)\n", estimate->bound,
                percent(estimate, estimate->bound));
    add_tables(out, estimate, verbosity > 0 ? SIZE_MAX : SHOWN_TABLES);
    text_add(out, "This is a bound, not a forecast. It counts no code for the reads, and takes no "
                  "table\nto be blocked, in a binary library, or too hot to pack.\n");
    if (estimate->cxx_bytes)
        text_printf(out,
                    "%" PRIu64 " bytes of the constants lie in C++, which constpack does not "
                    "pack.\nIn C they could save up to %" PRIu64 " bytes more.\n",
                    estimate->cxx_bytes, estimate->cxx_saving);
    if (!estimate->has_types)
        text_add(out,
                 "No types were found, so they are guessed. Compile with -g for a surer bound.\n");
}

static void render_json(Text *out, const Estimate *estimate)
{
    json_t *tables = json_array();
    EACH(constant, estimate->division.constants)
        json_array_append_new(tables,
                              json_pack("{so sI sI sI sb}", "name", json_from_bytes(constant->name),
                                        "address", (json_int_t)constant->address, "bytes",
                                        (json_int_t)constant->size, "at_most",
                                        (json_int_t)constant->saving, "cxx", constant->is_cxx));
    json_t *all = json_pack(
        "{sI sI sI sI sb so}", "bytes", (json_int_t)estimate->flash, "at_most",
        (json_int_t)estimate->bound, "cxx_bytes", (json_int_t)estimate->cxx_bytes, "cxx_at_most",
        (json_int_t)estimate->cxx_saving, "has_types", estimate->has_types, "tables", tables);
    for (size_t i = 0; i < SHARE_COUNT; i++)
        json_object_set_new(all, share_keys[i],
                            json_integer((json_int_t)estimate->division.shares[i]));
    add_json(out, all, JSON_INDENT(2));
}

static bool print_estimate(const Options *options, const char *path, const Object *image)
{
    VariableTypes types;
    variable_types_read(&types, path, image->is_big_endian);
    Estimate estimate = {path, .has_types = types.types.count > 0, object_flash(image)};
    divide_image(&estimate.division, image, &types);
    estimate.of_strings =
        bound_savings(&estimate.division, options->pack.max_loads, options->pack.jobs);
    add_up(&estimate);
    Text out = {0};
    if (options->style.format == FORMAT_JSON)
        render_json(&out, &estimate);
    else
        render_estimate(&out, &estimate, options->style.verbosity);
    bool is_printed = print_output(&out);
    RELEASE(out);
    division_free(&estimate.division);
    variable_types_free(&types);
    return is_printed;
}

int estimate_command(const Options *options)
{
    assert(options->files.count == 1);
    const char *path = options->files.items[0];
    Object image;
    const char *cause = image_read(path, &image);
    if (!cause)
        cause = find_objection(&image);
    else if (!image.sections.count && file_identity(path))
        cause = "it is no ELF image; give the linker's output, and not a .bin or .hex made from it";
    bool is_done =
        cause ? show_error("%s: %s", path, cause) : print_estimate(options, path, &image);
    object_free(&image);
    return is_done ? STATUS_DONE : STATUS_FAILED;
}
