#include "tool/scan/facts.h"

#include "tool/support/message.h"

void facts_start(Facts *facts)
{
    *facts = (Facts){0};
    PUSH(facts->strings, '\0');
    for (NodeId node = 0; node < FIRST_NODE; node++)
        PUSH(facts->nodes, (Node){0});
}

Name facts_add_text(Facts *facts, const char *text, size_t size)
{
    Name name = (Name)facts->strings.count;
    RESERVE(facts->strings, name + size + 1);
    memcpy(facts->strings.items + name, text, size);
    facts->strings.count += size;
    PUSH(facts->strings, '\0');
    return name;
}

Name facts_add_string(Facts *facts, const char *string)
{
    return facts_add_text(facts, string, strlen(string));
}

const char *facts_string(const Facts *facts, Name name)
{
    return facts->strings.items + name;
}

void facts_send(const Facts *facts, Text *message)
{
    SEND_VALUE(message, facts->summary);
#define SEND(type, name) SEND_VECTOR(message, facts->name);
    FACT_VECTORS(SEND)
}

void facts_receive(Facts *facts, const Text *message)
{
    const char *cursor = message->items;
    RECEIVE_VALUE(&cursor, facts->summary);
#define RECEIVE(type, name) RECEIVE_VECTOR(&cursor, facts->name);
    FACT_VECTORS(RECEIVE)
}

void facts_free(Facts *facts)
{
#define FREE(type, name) RELEASE(facts->name);
    FACT_VECTORS(FREE)
}

bool interval_is_bounded(Interval interval)
{
    return interval.low > UNBOUNDED.low && interval.high < UNBOUNDED.high;
}

static Interval checked(Interval interval)
{
    return interval_is_bounded(interval) ? interval : UNBOUNDED;
}

Interval interval_add(Interval a, Interval b)
{
    if (!interval_is_bounded(a) || !interval_is_bounded(b))
        return UNBOUNDED;
    return checked((Interval){a.low + b.low, a.high + b.high});
}

Interval interval_scale(Interval interval, int64_t factor)
{
    if (!interval_is_bounded(interval) || !interval_is_bounded((Interval){factor, factor}))
        return UNBOUNDED;
    int64_t a = interval.low * factor, b = interval.high * factor;
    return checked((Interval){LESSER(a, b), GREATER(a, b)});
}
