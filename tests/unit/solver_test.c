/* The solver on constraints that are built by hand, and its sets of offsets against plain lists. */
#include "tool/flow/picture.h"
#include "tool/flow/solver.h"
#include "tool/verify/solution.h"

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

enum { WORD = 4 };

static Unit unit;
static Graph graph;
static Solution solution;
static NodeId owner;

static int start(void **state)
{
    (void)state;
    summary_start(&unit.summary);
    unit.summary.target.model.pointer_bits = 8 * WORD;
    owner = NO_POINTER;
    return 0;
}

static int release(void **state)
{
    (void)state;
    solution_free(&solution);
    graph_free(&graph);
    summary_free(&unit.summary);
    return 0;
}

static NodeId node(uint32_t flags)
{
    PUSH(unit.summary.nodes, (Node){.flags = flags});
    return (NodeId)unit.summary.nodes.count - 1;
}

static NodeId table(void)
{
    return node(NODE_OBJECT | NODE_PLAIN);
}

static void add(Constraint constraint)
{
    constraint.owner = owner;
    PUSH(unit.summary.constraints, constraint);
}

static Step at(int32_t start, uint32_t stride)
{
    return (Step){{start, stride}, .unit = 1};
}

static NodeId moved(NodeId from, Step step)
{
    NodeId to = node(NODE_LOCAL);
    add((Constraint){CONSTRAINT_MOVE, from, to, .step = step});
    return to;
}

static void store(NodeId pointer, Step step, NodeId value)
{
    add((Constraint){CONSTRAINT_STORE, value, pointer, step, .bytes = WORD});
}

static NodeId load(NodeId pointer, Step step)
{
    NodeId value = node(NODE_LOCAL);
    add((Constraint){CONSTRAINT_LOAD, pointer, value, step, .bytes = WORD});
    return value;
}

static void load_number(NodeId pointer, Step step)
{
    add((Constraint){CONSTRAINT_LOAD, pointer, NO_POINTER, step, .bytes = 1});
}

static NodeId call(NodeId function, NodeId argument)
{
    NodeId frame = node(NODE_LOCAL);
    add((Constraint){CONSTRAINT_CALL, function, .to = frame});
    store(frame, at(0, 0), argument);
    return load(frame, at(RESULT_OFFSET, 0));
}

/* One that returns its argument. */
static NodeId identity(uint32_t flags, NodeId *parameter)
{
    NodeId function = owner = node(NODE_OBJECT | NODE_FUNCTION | flags);
    *parameter = load(function, at(0, 0));
    store(function, at(RESULT_OFFSET, 0), *parameter);
    owner = NO_POINTER;
    return function;
}

static void run(void)
{
    graph_link(&graph, &unit, 1, (Assumptions){0});
    solution = solve(&graph);
    assert_null(check_solution(&graph, &solution));
}

/* Without passing through ANYWHERE. */
static bool flows(NodeId from, NodeId to, bool takes_echoes)
{
    bool *is_reached = NEW(bool, graph.nodes.count);
    Numbers reached = {0};
    PUSH(reached, from);
    for (size_t i = 0; i < reached.count; i++) {
        uint32_t next = reached.items[i];
        EACH_LINK(link, graph.leaving, next) {
            const Flow *flow = &graph.flows.items[link->item];
            if (flow->is_echo && !takes_echoes)
                continue;
            if (!is_reached[flow->to] && flow->to != ANYWHERE)
                PUSH(reached, flow->to);
            is_reached[flow->to] = true;
        }
    }
    bool does = is_reached[to];
    free(is_reached);
    RELEASE(reached);
    return does;
}

static bool reaches(NodeId from, NodeId to)
{
    return flows(from, to, false);
}

static void a_load_sees_only_the_stores_at_its_offsets(void **state)
{
    (void)state;
    NodeId a = table(), b = table(), box = node(NODE_OBJECT), other = node(NODE_OBJECT);
    store(box, at(0, 0), a);
    store(moved(box, at(WORD, 0)), at(0, 0), b);
    NodeId first = load(box, at(0, 0)), odd = load(box, at(WORD, 2 * WORD));
    NodeId elsewhere = load(other, at(0, 0));
    run();
    assert_true(reaches(a, first) && reaches(b, odd));
    assert_false(reaches(a, odd) || reaches(b, first) || reaches(a, elsewhere));
    assert_false(reaches(a, ANYWHERE) || reaches(ANYWHERE, first));
}

static void a_pointer_that_is_taken_apart_leaks(void **state)
{
    (void)state;
    NodeId a = table(), b = table(), c = table(), box = node(NODE_OBJECT);
    store(box, at(0, 0), a);
    store(box, at(WORD, 0), b);
    store(box, at(2 * WORD, 0), c);
    load_number(box, at(WORD - 1, 0));
    NodeId askew = load(box, at(2 * WORD + 2, 0));
    run();
    assert_true(reaches(a, ANYWHERE) && reaches(c, ANYWHERE) && reaches(ANYWHERE, askew));
    assert_false(reaches(b, ANYWHERE));
}

static void an_index_stays_in_its_array_unless_that_is_last(void **state)
{
    (void)state;
    NodeId tables[2][2];
    for (int is_last = 0; is_last < 2; is_last++) {
        NodeId box = node(NODE_OBJECT);
        store(box, at(0, 0), tables[is_last][0] = table());
        store(box, at(3 * WORD, 0), tables[is_last][1] = table());
        load_number(moved(box, (Step){{WORD, 0}, 16, .enters = {2 * WORD, 1, .is_last = is_last}}),
                    at(0, 1));
    }
    run();
    assert_false(reaches(tables[0][0], ANYWHERE) || reaches(tables[0][1], ANYWHERE));
    assert_false(reaches(tables[1][0], ANYWHERE));
    assert_true(reaches(tables[1][1], ANYWHERE));
}

static void a_sealed_array_is_exposed_alone_only_by_a_number(void **state)
{
    (void)state;
    NodeId inside[2], beside[2];
    for (int is_given = 0; is_given < 2; is_given++) {
        NodeId box = node(NODE_OBJECT);
        store(box, at(WORD, 0), inside[is_given] = table());
        store(box, at(3 * WORD, 0), beside[is_given] = table());
        NodeId array =
            moved(box, (Step){{WORD, 0}, 16, .enters = {2 * WORD, WORD, true, .is_sealed = true}});
        NodeId holder = node(NODE_OBJECT);
        store(holder, at(0, 0), array);
        load_number(holder, at(0, 0));
        if (is_given)
            store(ANYWHERE, at(0, 0), holder);
    }
    graph_link(&graph, &unit, 1, (Assumptions){.is_whole_program = true, .has_all_callers = true});
    solution = solve(&graph);
    assert_null(check_solution(&graph, &solution));
    assert_true(reaches(inside[0], ANYWHERE) && reaches(inside[1], ANYWHERE));
    assert_true(!reaches(beside[0], ANYWHERE) && reaches(beside[1], ANYWHERE));
}

static void exposure_follows_pointers(void **state)
{
    (void)state;
    NodeId a = table(), inner = node(NODE_OBJECT), outer = node(NODE_OBJECT);
    store(inner, at(WORD, 0), a);
    store(outer, at(0, 0), inner);
    add((Constraint){CONSTRAINT_MOVE, outer, .to = ANYWHERE});
    NodeId value = load(inner, at(0, 0));
    run();
    assert_true(reaches(a, ANYWHERE) && reaches(ANYWHERE, value));
}

static void exposure_follows_a_long_list(void **state)
{
    (void)state;
    NodeId head = node(NODE_OBJECT), last = head, a = table();
    add((Constraint){CONSTRAINT_MOVE, head, .to = ANYWHERE});
    for (int i = 0; i < 50000; i++) {
        NodeId next = node(NODE_OBJECT);
        store(last, at(0, 0), next);
        last = next;
    }
    store(last, at(0, 0), a);
    run();
    assert_true(reaches(a, ANYWHERE));
}

static void a_copy_takes_its_bytes_one_way(void **state)
{
    (void)state;
    NodeId a = table(), b = table(), c = table(), from = node(NODE_OBJECT), to = node(NODE_OBJECT);
    store(from, at(0, 0), a);
    store(from, at(WORD, 0), b);
    store(to, at(2 * WORD, 0), c);
    add((Constraint){CONSTRAINT_COPY, from, moved(to, at(2 * WORD, 0)), .bytes = WORD});
    NodeId copied = load(to, at(2 * WORD, 0)), next = load(to, at(3 * WORD, 0));
    NodeId original = load(from, at(0, 0));
    run();
    assert_true(reaches(a, copied));
    assert_false(reaches(b, next) || reaches(b, copied) || reaches(c, original));
}

static void only_a_helper_keeps_its_callers_apart(void **state)
{
    (void)state;
    NodeId a = table(), b = table(), c = table(), d = table(), shared = 0, watched = 0;
    NodeId plain = identity(0, &shared), helper = identity(NODE_HELPER, &watched);
    NodeId of_a = call(plain, a), of_c = call(helper, c);
    call(plain, b);
    call(helper, d);
    run();
    assert_true(reaches(a, of_a) && reaches(b, of_a) && reaches(c, of_c));
    assert_false(flows(d, of_c, true));
    assert_true(flows(c, watched, true) && flows(d, watched, true));
}

static void an_unseen_caller_sees_no_other_arguments(void **state)
{
    (void)state;
    NodeId a = table(), b = table(),
           function = owner = node(NODE_OBJECT | NODE_FUNCTION | NODE_EXPOSED);
    NodeId parameter = load(function, at(0, 0));
    store(function, at(RESULT_OFFSET, 0), b);
    owner = NO_POINTER;
    call(function, a);
    run();
    assert_true(reaches(a, parameter) && reaches(ANYWHERE, parameter) && reaches(b, ANYWHERE));
    assert_false(reaches(a, ANYWHERE));
}

static void an_unseen_body_sees_everything(void **state)
{
    (void)state;
    NodeId a = table(), b = table(), parameter = 0;
    NodeId result = call(identity(NODE_REPLACED | NODE_HELPER, &parameter), a);
    call(ANYWHERE, b);
    run();
    assert_true(reaches(a, ANYWHERE) && reaches(b, ANYWHERE) && reaches(ANYWHERE, result));
}

static void a_pointer_that_moves_for_ever_keeps_its_stride(void **state)
{
    (void)state;
    NodeId a = table(), block = node(NODE_OBJECT), cursor = moved(block, at(0, 0));
    add((Constraint){CONSTRAINT_MOVE, cursor, cursor, .step = at(2 * WORD, 0)});
    store(cursor, at(0, 0), a);
    NodeId far = load(block, at(2000 * WORD, 0)), between = load(block, at(2001 * WORD, 0));
    run();
    assert_true(reaches(a, far));
    assert_false(reaches(a, between) || reaches(a, ANYWHERE));
}

static void nothing_is_dropped_at_the_limits(void **state)
{
    (void)state;
    enum { COUNT = 1200 };
    NodeId tables[3][COUNT], typed = node(0), untyped = node(0), large = node(NODE_OBJECT);
    for (int i = 0; i < COUNT; i++) {
        for (int has_type = 0; has_type < 2; has_type++) {
            NodeId box = node(NODE_OBJECT);
            unit.summary.nodes.items[box].type = (uint64_t)has_type;
            store(box, at(0, 0), tables[has_type][i] = table());
            add((Constraint){CONSTRAINT_MOVE, box, .to = has_type ? typed : untyped});
        }
        store(large, at(i * WORD, 0), tables[2][i] = table());
    }
    NodeId of_typed = load(typed, at(0, 0)), of_untyped = load(untyped, at(0, 0));
    run();
    for (int i = 0; i < COUNT; i++) {
        assert_true(reaches(tables[1][i], of_typed) && !reaches(tables[1][i], ANYWHERE));
        assert_true(reaches(tables[0][i], of_untyped) || reaches(tables[0][i], ANYWHERE));
        assert_true(reaches(tables[2][i], ANYWHERE));
    }
    assert_true(reaches(ANYWHERE, of_untyped));
}

static void the_check_misses_no_flow_and_the_picture_shows_them(void **state)
{
    (void)state;
    NodeId a = table(), box = node(NODE_OBJECT);
    store(box, at(0, WORD), a);
    load(box, at(WORD, 0));
    load_number(box, at(1, 0));
    run();
    char *text = NULL;
    size_t size = 0;
    FILE *picture = open_memstream(&text, &size);
    print_solution(picture, &graph, &solution);
    fclose(picture);
    assert_non_null(strstr(text, "cell #5+0+4k, 4 bytes: #"));
    assert_non_null(strstr(text, " -> anywhere"));
    free(text);
    assert_int_equal(graph.flows.count, 5);
    EACH(flow, graph.flows) {
        flow->is_echo = true;
        assert_non_null(check_solution(&graph, &solution));
        flow->is_echo = false;
    }
}

enum { OBJECT_BYTES = 96 };

static bool is_in(int offset, int low, uint32_t period, uint32_t bytes)
{
    int64_t position =
        period ? ((offset - low) % (int)period + (int)period) % (int)period : offset - low;
    return position >= 0 && position < bytes;
}

static bool has_byte(const Span *span, int offset)
{
    bool has = is_in(offset, span->offsets.shift.start, span->offsets.shift.stride, span->bytes);
    for (const Fence *fence = span->offsets.fences; fence < span->offsets.fences + MAX_FENCES;
         fence++)
        has &= !fence->bytes || is_in(offset, fence->low, fence->period, fence->bytes);
    return has;
}

static Span random_span(uint64_t *seed)
{
    static const uint32_t strides[] = {0, 0, 1, 4, 6, 8, 12, 24},
                          sizes[] = {1, 2, 4, 4, 10, ANY_BYTES};
    Shift shift = {(int32_t)random_below(seed, 32), strides[random_below(seed, COUNT_OF(strides))]};
    Span span = {{.shift = shift_reduce(shift)}, sizes[random_below(seed, COUNT_OF(sizes))]};
    if (random_below(seed, 2))
        span.offsets.fences[0] = (Fence){(int32_t)random_below(seed, 24),
                                         24 * (uint32_t)random_below(seed, 2),
                                         1 + (uint32_t)random_below(seed, 20),
                                         0,
                                         0,
                                         0};
    return span;
}

static void spans_that_share_a_byte_overlap(void **state)
{
    (void)state;
    uint64_t seed = 1;
    int apart = 0;
    for (int i = 0; i < 20000; i++) {
        Span a = random_span(&seed), b = random_span(&seed);
        bool share = false;
        for (int offset = 0; offset < OBJECT_BYTES; offset++)
            share |= has_byte(&a, offset) && has_byte(&b, offset);
        assert_true(!share || spans_overlap(&a, &b));
        apart += !spans_overlap(&a, &b);
    }
    assert_true(apart > 5000);
}

static void a_copied_span_holds_every_byte_that_is_copied(void **state)
{
    (void)state;
    uint64_t seed = 2;
    int copied = 0;
    for (int i = 0; i < 20000; i++) {
        Span cell = random_span(&seed), from = random_span(&seed), to = random_span(&seed);
        to.bytes = from.bytes;
        Span copy = span_after_copy(cell, &from, &to);
        int source = from.offsets.shift.start +
                     (int)(from.offsets.shift.stride * random_below(&seed, 3)),
            target =
                to.offsets.shift.start + (int)(to.offsets.shift.stride * random_below(&seed, 3));
        for (int k = 0; k < OBJECT_BYTES && (uint32_t)k < from.bytes; k++) {
            if (!has_byte(&cell, source + k) || !has_byte(&to, target + k))
                continue;
            assert_true(has_byte(&copy, target + k));
            copied++;
        }
    }
    assert_true(copied > 20000);
}

#define SOLVING(test) cmocka_unit_test_setup_teardown(test, start, release)

int main(void)
{
    const struct CMUnitTest tests[] = {
        SOLVING(a_load_sees_only_the_stores_at_its_offsets),
        SOLVING(a_pointer_that_is_taken_apart_leaks),
        SOLVING(an_index_stays_in_its_array_unless_that_is_last),
        SOLVING(a_sealed_array_is_exposed_alone_only_by_a_number),
        SOLVING(exposure_follows_pointers),
        SOLVING(exposure_follows_a_long_list),
        SOLVING(a_copy_takes_its_bytes_one_way),
        SOLVING(only_a_helper_keeps_its_callers_apart),
        SOLVING(an_unseen_caller_sees_no_other_arguments),
        SOLVING(an_unseen_body_sees_everything),
        SOLVING(a_pointer_that_moves_for_ever_keeps_its_stride),
        SOLVING(nothing_is_dropped_at_the_limits),
        SOLVING(the_check_misses_no_flow_and_the_picture_shows_them),
        cmocka_unit_test(spans_that_share_a_byte_overlap),
        cmocka_unit_test(a_copied_span_holds_every_byte_that_is_copied),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
