#include "tool/source/trace.h"

void trace_free(Trace *trace)
{
    EACH(file, trace->files)
        source_file_free(*file);
    EACH(inclusion, trace->inclusions)
        RELEASE(inclusion->shifts);
    free(trace->provenance);
    RELEASE(trace->origins);
    RELEASE(trace->inclusions);
    RELEASE(trace->invocations);
    RELEASE(trace->files);
    cp_arena_free(&trace->arena);
}

SourcePlace place_of_origin(const Trace *trace, uint32_t origin)
{
    size_t low = 0, high = trace->inclusions.count;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(trace->inclusions.items[middle].first_origin <= origin ? &low : &high) = middle;
    }
    const Inclusion *inclusion = &trace->inclusions.items[low];
    return (SourcePlace){(uint32_t)low, origin - inclusion->first_origin, inclusion->file};
}

const Invocation *invocation_of(const Trace *trace, uint32_t token)
{
    uint32_t number = trace->provenance[token].invocation;
    return number ? &trace->invocations.items[number - 1] : NULL;
}

uint32_t outer_origin(const Trace *trace, uint32_t token)
{
    const Invocation *invocation = invocation_of(trace, token);
    return invocation ? invocation->first_origin : trace->provenance[token].origin;
}

uint32_t inclusion_at(const Trace *trace, uint32_t parent, const Part *directive)
{
    for (uint32_t i = parent + 1; i < trace->inclusions.count; i++)
        if (trace->inclusions.items[i].parent == parent &&
            trace->inclusions.items[i].directive == directive)
            return i;
    return 0;
}

const LineShift *shift_at(const Inclusion *inclusion, uint32_t line)
{
    const LineShift *shift = &LAST(inclusion->shifts);
    while (shift->from > line)
        shift--;
    return shift;
}
