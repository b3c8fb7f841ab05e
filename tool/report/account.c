#include "tool/report/account.h"

#include "core/support/name_map.h"

#include <string.h>

enum { MOST_CAUSES = 4 };

typedef VECTOR(AccountRow) Causes;

static void add_row(Account *account, const char *label, size_t bytes, bool is_cause)
{
    if (bytes)
        PUSH(account->rows, (AccountRow){label, bytes, is_cause});
    account->total += is_cause ? 0 : bytes;
}

static int by_falling_bytes(const void *left, const void *right)
{
    const AccountRow *a = left, *b = right;
    return a->bytes != b->bytes ? ORDER(b->bytes, a->bytes) : strcmp(a->label, b->label);
}

bool is_blocked(const ArrayReport *array)
{
    return !array->changed && !array->dropped && array->blocker.file;
}

static void add_causes(Account *account, const Report *report)
{
    Causes causes = {0};
    NameMap numbers = {0};
    EACH(array, report->arrays) {
        if (!is_blocked(array))
            continue;
        size_t size = strcspn(array->reason, ";");
        uint32_t *number = name_map_at(&numbers, array->reason, size);
        if (!*number) {
            PUSH(causes,
                 (AccountRow){cp_arena_copy(&account->arena, array->reason, size), 0, true});
            *number = (uint32_t)causes.count;
        }
        causes.items[*number - 1].bytes += array->bytes;
    }
    SORT(causes, by_falling_bytes);
    size_t rest = 0;
    for (size_t i = 0; i < causes.count; i++) {
        if (i < MOST_CAUSES)
            add_row(account, causes.items[i].label, causes.items[i].bytes, true);
        else
            rest += causes.items[i].bytes;
    }
    add_row(account, "other causes", rest, true);
    name_map_free(&numbers);
    RELEASE(causes);
}

void account_for(Account *account, const Report *report)
{
    *account = (Account){0};
    size_t packed = 0, left = 0, blocked = 0, spared = 0, dense = 0, dropped = 0, other = 0;
    EACH(array, report->arrays) {
        size_t *sum = array->changed      ? &packed
                      : array->dropped    ? &dropped
                      : is_blocked(array) ? &blocked
                      : array->could_save ? &spared
                                          : &dense;
        *sum += array->bytes;
        left += array->changed ? array->packed_bytes : 0;
    }
    EACH(file, report->files)
        other += file->other_bytes;
    add_row(account, arena_printf(&account->arena, "packed into about %zu", left), packed, false);
    add_row(account, "blocked", blocked, false);
    add_causes(account, report);
    add_row(account, "not worth their time, or not needed to fit", spared, false);
    add_row(account, "incompressible", dense, false);
    add_row(account, "unused, or dropped by the linker", dropped, false);
    add_row(account, "not arrays, such as strings and single structs", other, false);
    add_row(account, "in C++, assembler and libraries, which are not analysed",
            report->outside_bytes, false);
}

void account_free(Account *account)
{
    RELEASE(account->rows);
    cp_arena_free(&account->arena);
}

size_t list_hints(const Report *report, Hint hints[HINT_COUNT])
{
    const Hint all[HINT_COUNT] = {
        {"--whole-program", report->more_with_whole_program},
        {"--no-outside-calls, or launch --at-link,", report->more_with_no_outside_calls},
        {"--share-addresses", report->more_with_share_addresses},
        {"--handle-base, with addresses that your part leaves unmapped,",
         report->more_with_handle_base}};
    size_t count = 0;
    for (size_t i = 0; i < HINT_COUNT; i++)
        if (all[i].bytes)
            hints[count++] = all[i];
    return count;
}
