#include "tool/pack/pack.h"

bool pack(const PackInput *inputs, size_t count, const PackOptions *options, PackGoal goal,
          PackResult *result)
{
    (void)inputs, (void)options, (void)goal;
    *result = (PackResult){0};
    result->outputs = ARENA_NEW(&result->arena, PackOutput, count);
    return true;
}

void pack_result_free(PackResult *result)
{
    RELEASE(result->diff);
    RELEASE(result->files_read);
    RELEASE(result->error);
    report_free(&result->report);
    cp_arena_free(&result->arena);
}
