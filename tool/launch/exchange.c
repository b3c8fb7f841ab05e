#include "tool/launch/exchange.h"

#include "tool/cli/messages.h"
#include "tool/launch/delivery.h"
#include "tool/launch/recall.h"
#include "tool/launch/screen.h"
#include "tool/report/json.h"
#include "tool/report/log.h"
#include "tool/system/cleanup.h"
#include "tool/system/files.h"
#include "tool/system/output.h"

#include "tool/system/scratch.h"
#include "tool/system/workers.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    Options *options;
    Arena *arena;
    const CompilerCommand *command;
    const char *source, *object;
    const char *baseline; /* the original as machine code: `object`, unless that is for LTO */
    size_t baseline_flash;
    const char *failure;     /* NULL, or why the original stays */
    bool is_lost;            /* a compile into place failed, and so did restoring the original */
    const char *passed_over; /* NULL, or why it was not worth analysing */
    PackOutput packed;
    Outcome outcome;
    Words files_read;
    Text *listing;
} Exchange;

static bool compile_baseline(Exchange *exchange)
{
    const char *scratch = scratch_folder();
    if (!scratch)
        return false;
    exchange->baseline = path_join(exchange->arena, scratch, "without-lto.o");
    return compile_without_lto(exchange->command, exchange->source, exchange->baseline);
}

static bool asks_for_lossy(const Exchange *exchange)
{
    Text text = {0};
    bool asks = exchange->options->pack.lossy.count ||
                (file_read(exchange->source, &text) &&
                 memmem(text.items, text.count, "lossy=", strlen("lossy=")));
    RELEASE(text);
    return asks;
}

static bool shows_promise(Exchange *exchange)
{
    if (exchange->command->uses_lto && !compile_baseline(exchange)) {
        exchange->failure = "it could not be compiled without -flto, to measure it";
        return false;
    }
    const PackOptions *options = &exchange->options->pack;
    Object object;
    const char *cause = object_read(exchange->baseline, &object);
    if (!cause && object.holds_lto)
        cause = "it is made for LTO, though the command has no -flto";
    if (cause)
        exchange->failure = arena_printf(exchange->arena, "%s: %s", exchange->object, cause);
    Prospect prospect =
        cause ? PROSPECT_NONE : screen_object(&object, options->assumed.shares_addresses);
    exchange->baseline_flash = object_flash(&object);
    bool is_promising = prospect == PROSPECT_GOOD || (!cause && options->ignore_size) ||
                        (prospect == PROSPECT_NOISE && asks_for_lossy(exchange));
    if (!is_promising && !cause)
        exchange->passed_over =
            explain_screening(&object, options->assumed.shares_addresses, exchange->arena);
    object_free(&object);
    return is_promising;
}

static const char *first_note(const Report *report)
{
    for (size_t i = 0; i < report->files.count; i++)
        if (report->files.items[i].note)
            return report->files.items[i].note;
    return NULL;
}

/* The worker's reply: these strings, each ended by a NUL and empty if absent; then the files read.
 */
enum { REPLY_FAILURE, REPLY_TEXT, REPLY_OBJECT, REPLY_REPORT, REPLY_FIELDS };

static void add_field(Text *reply, const char *field)
{
    text_append(reply, field ? field : "", field ? strlen(field) + 1 : 1);
}

static void pack_in_worker(void *context, size_t task, Text *reply)
{
    (void)task;
    const Exchange *exchange = context;
    int sink = open("/dev/null", O_WRONLY | O_CLOEXEC);
    if (sink >= 0 && exchange->options->style.verbosity <= 0)
        dup2(sink, STDERR_FILENO); /* A crashing libclang has a lot to say. */
    Compilation compilation = exchange->command->compilation;
    compilation.source = exchange->source;
    Unit unit = {.compilation = &compilation, .baseline = exchange->baseline};
    PackResult result;
    const char *error = pack(&unit, 1, &exchange->options->pack, OUTPUT_OBJECT, &result);
    bool packed = !error;
    add_field(reply, packed ? first_note(&result.report) : error);
    add_field(reply, packed ? result.outputs[0].text : NULL);
    add_field(reply, packed ? result.outputs[0].object : NULL);
    if (packed)
        add_json(reply, report_to_json(&result.report), JSON_COMPACT);
    add_field(reply, NULL);
    EACH(path, result.files_read)
        add_field(reply, *path);
    pack_result_free(&result);
}

static void collect_reply(void *context, size_t task, const Text *reply, const char *cause)
{
    (void)task;
    Exchange *exchange = context;
    if (!reply) {
        exchange->failure = arena_printf(exchange->arena, "packing %s", cause);
        return;
    }
    const char *fields[REPLY_FIELDS],
        *at = cp_arena_copy(exchange->arena, reply->items, reply->count);
    const char *end = at + reply->count;
    for (size_t i = 0; i < REPLY_FIELDS; i++, at += strlen(at) + 1)
        fields[i] = *at ? at : NULL;
    exchange->failure = fields[REPLY_FAILURE];
    exchange->packed = (PackOutput){.text = fields[REPLY_TEXT], .object = fields[REPLY_OBJECT]};
    text_add(&exchange->outcome.report, fields[REPLY_REPORT] ? fields[REPLY_REPORT] : "");
    for (; at < end; at += strlen(at) + 1)
        PUSH(exchange->files_read, at);
}

static void run_worker(Exchange *exchange)
{
    workers_run(&(Workers){.count = 1,
                           .jobs = 1,
                           .context = exchange,
                           .work = pack_in_worker,
                           .collect = collect_reply});
}

static void replace_by_copy(Exchange *exchange)
{
    Compilation compilation = exchange->command->compilation;
    compilation.source = exchange->source;
    Outcome *outcome = &exchange->outcome;
    Recall recall = {0};
    bool is_whole = true;
    if (!recall_outcome(&recall, exchange->options, &compilation, exchange->object, outcome)) {
        run_worker(exchange);
        is_whole = !exchange->packed.object || file_read(exchange->packed.object, &outcome->object);
        if (is_whole && !exchange->failure)
            remember_outcome(&recall, &exchange->files_read, outcome);
    }
    if (!exchange->failure && (!is_whole || (outcome->object.count &&
                                             !file_replace(exchange->object, outcome->object.items,
                                                           outcome->object.count))))
        exchange->failure =
            arena_printf(exchange->arena, "cannot write %s: %s", exchange->object, strerror(errno));
    recall_close(&recall);
}

static void replace_by_compile(Exchange *exchange)
{
    run_worker(exchange);
    if (!exchange->packed.object || exchange->failure ||
        compile_in_place(exchange->command, exchange->source, exchange->packed.text,
                         exchange->object, exchange->listing))
        return;
    exchange->failure = "the packed source did not compile with all of the flags";
    exchange->is_lost = !compile_in_place(exchange->command, exchange->source, NULL,
                                          exchange->object, exchange->listing);
}

static void pack_and_replace(Exchange *exchange)
{
    /* Left by an interrupted build, the unpacked object would pass for up to date. */
    cleanup_set_path(CLEANUP_OUTPUT, exchange->object);
    struct stat original;
    bool is_dated = stat(exchange->object, &original) == 0;
    if (needs_compile_in_place(exchange->command))
        replace_by_compile(exchange);
    else
        replace_by_copy(exchange);
    /* The object keeps its time, so that a source saved meanwhile still counts as newer. */
    if (exchange->is_lost)
        unlink(exchange->object);
    else if (is_dated)
        utimensat(AT_FDCWD, exchange->object,
                  (struct timespec[]){original.st_atim, original.st_mtim}, 0);
    cleanup_set_path(CLEANUP_OUTPUT, NULL);
    scratch_remove();
}

static void make_report(const Exchange *exchange, Report *report)
{
    json_t *json =
        exchange->failure ? NULL : json_loads(text_string(&exchange->outcome.report), 0, NULL);
    if (json) {
        report_add_json(report, json, NULL, exchange->arena);
        json_decref(json);
        return;
    }
    size_t flash = report->bytes_before = report->bytes_after = exchange->baseline_flash;
    PUSH(report->files, (FileReport){exchange->source, flash, flash, exchange->failure,
                                     .passed_over = exchange->passed_over});
}

static void tell(Exchange *exchange)
{
    const Options *options = exchange->options;
    if (exchange->failure) {
        exchange->failure = first_line_of(exchange->failure, exchange->arena);
        if (options->style.verbosity >= 0)
            show_note("%s is compiled unpacked: %s", exchange->source, exchange->failure);
    }
    if (exchange->passed_over && options->style.verbosity > 0)
        show_note("%s is passed over: %s", exchange->source, exchange->passed_over);
    Report report = {0};
    make_report(exchange, &report);
    if (options->style.verbosity > 0 && report.arrays.count) {
        Text text = {0};
        report_render(&report, &options->style, &text);
        descriptor_write(STDERR_FILENO, text.items, text.count);
        RELEASE(text);
    }
    if (options->log_file && exchange->object &&
        !log_append(options->log_file, exchange->object, &report))
        show_note("cannot write %s: %s", options->log_file, strerror(errno));
    report_free(&report);
}

void tell_passed_over(Options *options, const char *source, const char *object, const char *why)
{
    tell(&(Exchange){options, &options->arena, .source = source, .object = object,
                     .passed_over = why});
}

bool exchange_object(Options *options, const CompilerCommand *command, const char *source,
                     const char *object, Text *listing)
{
    Exchange exchange = {.options = options,
                         .arena = &options->arena,
                         .command = command,
                         .source = source,
                         .object = object,
                         .baseline = object,
                         .listing = listing};
    if (shows_promise(&exchange))
        pack_and_replace(&exchange);
    if (exchange.is_lost)
        show_error("%s: the compiler failed when it was run again", source);
    else
        tell(&exchange);
    RELEASE(exchange.outcome.object);
    RELEASE(exchange.outcome.report);
    RELEASE(exchange.files_read);
    return !exchange.is_lost;
}
