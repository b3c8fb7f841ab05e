#include "tool/scan/walk/scanner.h"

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

NodeId add_temporary(Scanner *scanner, CXType type)
{
    return add_node(scanner,
                    (Node){.flags = NODE_LOCAL, .element = element_hash(type, &scanner->arena)});
}

void add_flags(Scanner *scanner, NodeId node, unsigned flags)
{
    if (node >= FIRST_NODE)
        scanner->summary->nodes.items[node].flags |= flags;
}

void add_mark(Scanner *scanner, NodeId node, unsigned flags)
{
    if (node < FIRST_NODE)
        return;
    const Mark *last = scanner->summary->marks.count ? &LAST(scanner->summary->marks) : NULL;
    if (!last || last->node != node || last->owner != scanner->owner || last->flags != flags)
        PUSH(scanner->summary->marks,
             (Mark){node, scanner->owner, flags,
                    flags & (NODE_EXPOSED | NODE_FOREIGN) ? site_of(scanner, scanner->at)
                                                          : (Site){0}});
}

void add_flow(Scanner *scanner, NodeId from, NodeId to, Interval offset, const Syntax *at)
{
    const Summary *summary = scanner->summary;
    if (to < FIRST_NODE)
        add_escape(scanner, from, "its address is stored where it cannot be followed", at);
    else if (from == ANYWHERE || from == ELSEWHERE)
        add_origin(scanner, to, from, 0, NO_POINTER);
    else if (from >= FIRST_NODE)
        PUSH(scanner->summary->flows,
             (Flow){from, to, offset, site_of(scanner, at), .owner = scanner->owner});
    else if (from == NULL_POINTER && !summary->target.has_operating_system &&
             (summary->nodes.items[to].flags & NODE_PARAMETER))
        add_mark(scanner, to, NODE_GETS_NULL);
}

void add_moving_flow(Scanner *scanner, NodeId from, NodeId to, Interval offset, PointerStep step,
                     const Syntax *at)
{
    add_flow(scanner, from, to, offset, at);
    if (from >= FIRST_NODE && to >= FIRST_NODE)
        LAST(scanner->summary->flows).step = step;
    else
        add_dereference(scanner, from, step);
}

void add_dereference(Scanner *scanner, NodeId pointer, PointerStep step)
{
    if (!step.bytes || pointer < (step.view ? ELSEWHERE : FIRST_NODE))
        return;
    if (pointer < FIRST_NODE) {
        NodeId lost = add_node(scanner, (Node){.flags = NODE_LOCAL});
        add_origin(scanner, lost, pointer, 0, NO_POINTER);
        pointer = lost;
    }
    uint32_t key[] = {pointer,   scanner->owner, step.stride, (uint32_t)step.offset,
                      step.view, step.bytes};
    if (!(*name_map_at(&scanner->references, key, sizeof key))++)
        PUSH(scanner->summary->dereferences,
             (Dereference){pointer, scanner->owner, step, site_of(scanner, scanner->at), false});
}

void add_origin(Scanner *scanner, NodeId node, NodeId target, int32_t offset, NodeId holder)
{
    assert(node >= FIRST_NODE);
    if (target >= FIRST_NODE)
        PUSH(scanner->summary->origins, (Origin){node, target, scanner->owner, offset, holder});
    else if (target >= ELSEWHERE)
        add_mark(scanner, node, target == ANYWHERE ? NODE_FOREIGN : NODE_PLAIN);
}

void add_use(Scanner *scanner, NodeId node, UseKind kind, const char *why, Site site)
{
    if (node >= FIRST_NODE)
        PUSH(scanner->summary->uses,
             (Use){node, kind, UNBOUNDED, intern(scanner, why), site, scanner->owner});
}

void add_access(Scanner *scanner, NodeId node, UseKind kind, Interval bytes, const char *why,
                const Syntax *at)
{
    if (node < FIRST_NODE)
        return;
    add_use(scanner, node, kind, why, site_of(scanner, at));
    LAST(scanner->summary->uses).bytes = bytes;
}

void add_escape(Scanner *scanner, NodeId node, const char *why, const Syntax *at)
{
    add_access(scanner, node, USE_ESCAPE, UNBOUNDED, why, at);
}
