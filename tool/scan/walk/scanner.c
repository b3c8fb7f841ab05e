#include "tool/scan/walk/scanner.h"

#include "tool/scan/devices.h"
#include "tool/system/files.h"

#include <string.h>

Name intern(Scanner *scanner, const char *string)
{
    size_t size = strlen(string);
    uint32_t *name = name_map_at(&scanner->strings, string, size);
    if (!*name)
        *name = summary_add_text(scanner->summary, string, size);
    return *name;
}

/* A token of a macro's argument is shown where it stands, and one of its body at the invocation. */
Site site_of_token(Scanner *scanner, uint32_t token)
{
    const Trace *trace = scanner->trace;
    const Invocation *invocation = invocation_of(trace, token);
    uint32_t origin = trace->provenance[token].origin;
    if (invocation && (origin < invocation->first_origin || origin > invocation->last_origin))
        origin = invocation->first_origin;
    if (origin == NO_TOKEN)
        return (Site){intern(scanner, presumed_file(scanner->code, token)),
                      scanner->code->tokens.items[token].line, NO_OFFSET};
    SourcePlace place = place_of_origin(trace, origin);
    const Token *spelled = &place.file->tokens.items[place.token];
    const char *path = place.file->path;
    return (Site){intern(scanner, path + (starts_with(path, "./") ? 2 : 0)), spelled->line,
                  spelled->offset};
}

Site site_of(Scanner *scanner, const Syntax *syntax)
{
    return site_of_token(scanner, cursor_token(scanner->code, syntax->cursor));
}

const char *resolved_path(Scanner *scanner, const SourceFile *file)
{
    if (file != scanner->resolved_file) {
        const char *path = path_resolve(&scanner->arena, file->path);
        scanner->resolved_file = file;
        scanner->resolved_path = path ? intern(scanner, path) : 0;
    }
    return summary_string(scanner->summary, scanner->resolved_path);
}

bool is_in_system_header(const Scanner *scanner, CXCursor declaration)
{
    return scanner->code->tokens.items[cursor_token(scanner->code, declaration)].in_system_header;
}

NodeId add_node(Scanner *scanner, Node node)
{
    PUSH(scanner->summary->nodes, node);
    return (NodeId)scanner->summary->nodes.count - 1;
}

NodeId add_temporary(Scanner *scanner)
{
    return add_node(scanner, (Node){.flags = NODE_LOCAL});
}

NodeId add_object(Scanner *scanner, CXType type)
{
    if (!type_holds_pointers(type))
        return ELSEWHERE;
    return add_node(
        scanner,
        (Node){.flags = NODE_LOCAL | NODE_OBJECT,
               .period = type_is_array(type) ? bounded_type_bytes(innermost_type(type)) : 0,
               .type = signature_hash(type)});
}

void add_flags(Scanner *scanner, NodeId node, unsigned flags)
{
    if (node >= FIRST_NODE)
        scanner->summary->nodes.items[node].flags |= flags;
}

uint32_t *known_fact(Scanner *scanner, const Constraint *fact)
{
    const Step *step = &fact->step;
    uint32_t key[] = {scanner->owner,
                      fact->kind,
                      fact->from,
                      fact->to,
                      fact->bytes,
                      fact->field,
                      step->unit,
                      (uint32_t)step->shift.start,
                      step->shift.stride,
                      step->enters.bytes,
                      step->enters.element_bytes,
                      step->room,
                      step->enters.holds_pointers + 2U * step->enters.is_last +
                          4U * step->enters.may_leave + 8U * step->enters.is_sealed +
                          16U * fact->when};
    return name_map_at(&scanner->known_facts, key, sizeof key);
}

void add_constraint(Scanner *scanner, Constraint constraint, const Syntax *at)
{
    constraint.owner = scanner->owner;
    constraint.is_from_device = hands_on_fixed_address(&constraint, at);
    if (at)
        constraint.site = site_of(scanner, at);
    PUSH(scanner->summary->constraints, constraint);
}

void add_move(Scanner *scanner, NodeId from, NodeId to, const Syntax *at)
{
    assert(to >= FIRST_NODE);
    if (from >= ELSEWHERE)
        add_constraint(scanner, (Constraint){CONSTRAINT_MOVE, from, .to = to}, at);
}

void add_escape(Scanner *scanner, NodeId node, const char *why, const Syntax *at)
{
    if (node >= FIRST_NODE)
        add_constraint(scanner,
                       (Constraint){CONSTRAINT_MOVE, node, ANYWHERE, .why = intern(scanner, why)},
                       at);
}

void add_use(Scanner *scanner, Use use, const char *why, const Syntax *at)
{
    if (GREATER(use.node, use.other) < FIRST_NODE)
        return;
    use.owner = scanner->owner;
    use.why = intern(scanner, why);
    if (at)
        use.site = site_of(scanner, at);
    PUSH(scanner->summary->uses, use);
}

void add_pin(Scanner *scanner, NodeId node, const char *why, const Syntax *at)
{
    if (scanner->summary->nodes.items[node].flags & NODE_ARRAY)
        add_array_pin(scanner, node, ALWAYS, why, site_of(scanner, at));
    else
        add_use(scanner, (Use){node, USE_PIN, .bytes = UNBOUNDED}, why, at);
}

void add_array_pin(Scanner *scanner, NodeId array, Condition when, const char *why, Site site)
{
    PUSH(scanner->summary->uses,
         (Use){array, USE_PIN, UNBOUNDED, intern(scanner, why), site, .when = when});
}
