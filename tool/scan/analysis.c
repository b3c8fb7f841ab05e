#include "tool/scan/analysis.h"

#include "tool/scan/aliases.h"
#include "tool/scan/attributes.h"
#include "tool/scan/blind_steps.h"
#include "tool/scan/claims.h"
#include "tool/scan/measures.h"
#include "tool/scan/parse_text.h"
#include "tool/scan/regions.h"
#include "tool/scan/target.h"
#include "tool/scan/unparsed.h"
#include "tool/scan/unused.h"
#include "tool/scan/walk/accounting.h"
#include "tool/scan/walk/expressions.h"
#include "tool/scan/walk/functions.h"
#include "tool/scan/walk/nulls.h"
#include "tool/scan/walk/symbols.h"
#include "tool/source/oddities.h"

#include <pthread.h>
#include <string.h>

/* Both clang's parser and the walk recurse over expressions. Untouched pages cost nothing. */
enum { STACK_BYTES = 512 << 20 };

typedef struct {
    Scanner scanner;
    const Words *flags;
    Unparsed unparsed;
    TokenRanges unused;
    const char *note;
    Arena arena;
} Analysis;

static void walk_function(Scanner *scanner, Syntax *function)
{
    scanner->in_exported_inline = is_exported_inline(function->cursor);
    if (clang.isCursorDefinition(function->cursor))
        define_function(scanner, function->cursor);
    walk(scanner, function);
    add_regions(scanner);
    scanner->in_exported_inline = false;
}

static enum CXChildVisitResult walk_top_level(CXCursor cursor, CXCursor parent, CXClientData data)
{
    (void)parent;
    Analysis *analysis = data;
    Scanner *scanner = &analysis->scanner;
    if (is_unparsed(&analysis->unparsed, cursor) || is_in_system_header(scanner, cursor))
        return CXChildVisit_Continue;
    scanner->tree = syntax_build(cursor, &scanner->arena);
    if (!scanner->tree) {
        analysis->note = "it nests too deeply to be analysed";
        return CXChildVisit_Break;
    }
    scanner->at = scanner->tree;
    TokenRange extent = syntax_tokens(scanner->code, scanner->tree);
    scanner->top = (TokenRange){declaration_start(scanner->code, extent.first), extent.last};
    follow_section_pragmas(&scanner->pragmas, scanner->code, extent.last);
    bool defines = cursor.kind == CXCursor_VarDecl ||
                   (cursor.kind == CXCursor_FunctionDecl && clang.isCursorDefinition(cursor));
    scanner->owner = defines ? symbol_node(scanner, cursor) : NO_POINTER;
    size_t earlier_constraints = scanner->summary->constraints.count;
    explain_declared_names(scanner, scanner->tree);
    if (cursor.kind == CXCursor_FunctionDecl)
        walk_function(scanner, scanner->tree);
    else
        walk(scanner, scanner->tree);
    Assignments assignments = find_assignments(scanner->code, scanner->tree);
    note_measures(scanner, &assignments, scanner->tree);
    note_blind_steps(scanner, &assignments);
    assignments_free(&assignments);
    note_null_bases(scanner, earlier_constraints);
    add_claims(scanner, earlier_constraints);
    scanner->owner = NO_POINTER;
    cp_arena_free(&scanner->arena);
    return CXChildVisit_Continue;
}

static bool lists_are_flat(const Summary *summary, const FlatLists *lists)
{
    size_t confirmed = 0;
    EACH(array, summary->arrays)
        if (confirmed < lists->count && array->equals == lists->items[confirmed])
            confirmed += array->rank == 1 && array->is_scalar;
    return confirmed == lists->count;
}

static void leave_out(Scanner *scanner, Text *text, TokenRange function)
{
    const Token *tokens = scanner->code->tokens.items;
    memset(text->items + tokens[function.first].offset, ' ',
           tokens[function.last].offset + 1 - tokens[function.first].offset);
    memset(scanner->is_explained + function.first, true, function.last + 1 - function.first);
    PUSH(scanner->summary->unused_functions, function);
}

static void parse_and_walk(Analysis *analysis, FlatLists *flat)
{
    const Preprocessed *code = analysis->scanner.code;
    Text text = {0};
    Words arguments = {0};
    make_parse_text(&text, code, flat);
    EACH(function, analysis->unused)
        leave_out(&analysis->scanner, &text, *function);
    add_size_checks(&text, code);
    add_libclang_arguments(&arguments, code, analysis->flags, &analysis->arena);
    struct CXUnsavedFile file = {"constpack-input.c", text.items, text.count};
    CXIndex index = clang.createIndex(0, 0);
    CXTranslationUnit unit = NULL;
    clang.parseTranslationUnit2(index, file.Filename, arguments.items, (int)arguments.count, &file,
                                1, CXTranslationUnit_None, &unit);
    analysis->note = unit ? find_errors(&analysis->unparsed, code, unit, &analysis->arena)
                          : "libclang failed on it";
    if (!analysis->note)
        clang.visitChildren(clang.getTranslationUnitCursor(unit), walk_top_level, analysis);
    unparsed_free(&analysis->unparsed);
    forget_records();
    clang.disposeTranslationUnit(unit);
    clang.disposeIndex(index);
    RELEASE(text);
    RELEASE(arguments);
}

static void finish_scan(Scanner *scanner)
{
    const Preprocessed *code = scanner->code;
    define_aliases(scanner);
    account_for_names(scanner);
    spread_register_access(scanner);
    /* A function that was not walked may have a static of the same name. */
    for (uint32_t token = 0; token < code->tokens.count; token++) {
        Spelling word = spelling_at(code, token);
        if ((code->tokens.items[token].in_system_header ||
             (!scanner->is_explained[token] && !token_in(code, token - 1, ". ->"))) &&
            name_map_get(&scanner->static_names, word.text, word.size))
            ++*name_map_at(&scanner->static_names, word.text, word.size);
    }
    EACH(array, scanner->summary->arrays) {
        const char *name = summary_string(scanner->summary, array->name);
        array->name_is_shared = name_map_get(&scanner->static_names, name, strlen(name)) > 1;
    }
}

static void scanner_free(Scanner *scanner)
{
    NameMap *maps[] = {&scanner->nodes,       &scanner->strings,
                       &scanner->macros,      &scanner->static_names,
                       &scanner->seen_tokens, &scanner->conditional_constants,
                       &scanner->known_facts, &scanner->register_users};
    for (size_t i = 0; i < COUNT_OF(maps); i++)
        name_map_free(maps[i]);
    RELEASE(scanner->named);
    RELEASE(scanner->aliases);
    RELEASE(scanner->inline_calls);
    free(scanner->is_explained);
    cp_arena_free(&scanner->arena);
}

/* False if a list was cut short on a wrong assumption. */
static bool try_scan(Analysis *analysis, Scanner blank, FlatLists *flat)
{
    summary_free(blank.summary);
    summary_start(blank.summary);
    analysis->note = describe_target(blank.summary, blank.code, analysis->flags);
    if (analysis->note)
        return true;
    analysis->scanner = blank;
    analysis->scanner.is_explained = NEW(bool, blank.code->tokens.count);
    parse_and_walk(analysis, flat);
    finish_scan(&analysis->scanner);
    scanner_free(&analysis->scanner);
    return !flat || !flat->count || (!analysis->note && lists_are_flat(blank.summary, flat));
}

static void *scan_on_large_stack(void *data)
{
    Analysis *analysis = data;
    Scanner blank = analysis->scanner;
    FlatLists flat = {0};
    if (!try_scan(analysis, blank, &flat))
        try_scan(analysis, blank, NULL);
    RELEASE(flat);
    return NULL;
}

void analyse(Summary *summary, const Trace *trace, const Words *flags, bool reads_unused_functions)
{
    Analysis analysis = {.scanner = {.code = trace->code, .trace = trace, .summary = summary},
                         .flags = flags};
    analysis.note = libclang_load(&analysis.arena);
    if (!analysis.note)
        analysis.note = find_oddity(trace->code);
    if (!analysis.note && trace->code->tokens.count) {
        if (!reads_unused_functions && !has_flag(flags, "-fkeep-inline-functions"))
            analysis.unused = find_unused_functions(trace->code);
        pthread_attr_t attributes;
        pthread_t thread;
        pthread_attr_init(&attributes);
        pthread_attr_setstacksize(&attributes, STACK_BYTES);
        if (pthread_create(&thread, &attributes, scan_on_large_stack, &analysis) == 0)
            pthread_join(thread, NULL);
        else
            scan_on_large_stack(&analysis);
        pthread_attr_destroy(&attributes);
    }
    if (analysis.note) {
        summary_free(summary);
        summary_start(summary);
        summary->note = summary_add_string(summary, analysis.note);
    }

    RELEASE(analysis.unused);
    cp_arena_free(&analysis.arena);
}
