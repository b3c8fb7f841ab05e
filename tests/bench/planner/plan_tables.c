/* Plans a group of arrays for a Cortex-M4, and prints the sizes and the CPU time as JSON.
 *
 * usage: plan_tables MAX_LOADS FILE
 * FILE holds native 64-bit words: for each array its length, row length and bits, then its values.
 */
#include "core/constpack.h"
#include "core/support/vector.h"
#include "tool/system/files.h"

#include <stdio.h>
#include <time.h>

enum { HEADER_WORDS = 3 };

typedef VECTOR(CpColumn) Columns;

static bool read_columns(const Text *file, Columns *columns)
{
    const uint64_t *word = (const void *)file->items, *end = word + file->count / sizeof *word;
    while (end - word >= HEADER_WORDS && word[0] <= (uint64_t)(end - word - HEADER_WORDS)) {
        PUSH(*columns, (CpColumn){.values = word + HEADER_WORDS,
                                  .count = word[0],
                                  .row_length = word[1],
                                  .bits = (unsigned)word[2],
                                  .reads = 1});
        word += HEADER_WORDS + word[0];
    }
    return word == end;
}

static CpTable table_of(const CpColumn *column)
{
    return (CpTable){.bytes = column->count * column->bits / 8,
                     .image = column->values,
                     .unit_count = column->count,
                     .unit_bits = column->bits,
                     .align_units = 1,
                     .columns = column,
                     .column_count = 1};
}

/* False if the plan is wrong. */
static bool print_plan(const CpPlan *plan, const CpTable *tables, double seconds)
{
    size_t data = 0, code = 0;
    unsigned methods = 0;
    for (size_t i = 0; i < plan->layout_count; i++) {
        const CpLayout *layout = &plan->layouts[i];
        if (!cp_plan_matches(plan, tables, i))
            return false;
        data += layout->form == CP_LEFT_ALONE ? tables[i].bytes : layout->data_bytes;
        code += layout->code_bytes;
        methods |= layout->methods;
    }
    printf("{\"data\": %zu, \"code\": %zu, \"seconds\": %f, \"methods\": \"", data, code, seconds);
    for (unsigned method = 1; method <= methods; method *= 2)
        if (methods & method)
            printf("%s%s", methods & (method - 1) ? " " : "", cp_method_name(method));
    puts("\"}");
    return true;
}

int main(int argc, char **argv)
{
    Text file = {0};
    Columns columns = {0};
    if (argc != 3 || !file_read(argv[2], &file) || !read_columns(&file, &columns)) {
        fputs("usage: plan_tables MAX_LOADS FILE\n", stderr);
        return 2;
    }
    CpOptions options = {
        .search = {.methods = CP_ALL_METHODS, .effort = CP_FULL_EFFORT},
        .max_loads = (unsigned)strtoul(argv[1], NULL, 10),
        .target = {.cpu = CP_CPU_THUMB2, .int_bits = 32, .pointer_bits = 32, .code_percent = 100},
        .threads = 1};
    CpTable *tables = NEW(CpTable, columns.count);
    for (size_t i = 0; i < columns.count; i++)
        tables[i] = table_of(&columns.items[i]);

    CpPlan plan;
    clock_t start = clock();
    bool is_right = cp_plan(tables, columns.count, &options, &plan) == CP_OK &&
                    print_plan(&plan, tables, (double)(clock() - start) / CLOCKS_PER_SEC);
    if (!is_right)
        fputs("plan_tables: the tables were refused, or the plan does not match them\n", stderr);
    cp_plan_free(&plan);
    free(tables);
    RELEASE(columns);
    RELEASE(file);
    return !is_right;
}
