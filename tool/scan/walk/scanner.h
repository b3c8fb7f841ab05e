/* The state of the walk over one file, and the recording of what it finds. */
#ifndef CONSTPACK_SCAN_WALK_SCANNER_H
#define CONSTPACK_SCAN_WALK_SCANNER_H

#include "core/support/name_map.h"
#include "tool/scan/pragmas.h"
#include "tool/scan/types.h"
#include "tool/source/trace.h"

/* A node that the source can name, and the tokens among which the name can mean it. */
typedef struct {
    NodeId node;
    Name name;
    TokenRange scope;
    bool is_field;
} NamedNode;

typedef struct {
    const Preprocessed *code;
    const Trace *trace;
    Summary *summary;
    const SourceFile *resolved_file; /* the last whose real path was asked for */
    Name resolved_path;

    bool *is_explained; /* by token: the tree says what this identifier is */
    NameMap nodes, strings, static_names, seen_tokens, conditional_constants, typed_pointers,
        references;
    SectionPragmas pragmas;
    VECTOR(NamedNode) named;

    /* About the declaration at file scope that is being walked. */
    TokenRange top;
    Syntax *tree;
    const Syntax *at; /* the innermost expression or statement that is being walked */
    NodeId owner;     /* its symbol, if it defines one */
    NodeId result;
    bool in_static_initializer;
    bool in_exported_inline;
    Arena arena;
    NameMap macros; /* the user's own, as of `next_event`: name -> 1 + the event that defines it */
    uint32_t next_event;
} Scanner;

Name intern(Scanner *scanner, const char *string);
Site site_of_token(Scanner *scanner, uint32_t token);
Site site_of(Scanner *scanner, const Syntax *syntax);
/* The real path of a file, or "". */
const char *resolved_path(Scanner *scanner, const SourceFile *file);
bool is_in_system_header(const Scanner *scanner, CXCursor declaration);

NodeId add_node(Scanner *scanner, Node node);
/* A temporary for a value of the pointer type `type`. */
NodeId add_temporary(Scanner *scanner, CXType type);
/* For what holds of the node itself. */
void add_flags(Scanner *scanner, NodeId node, unsigned flags);
/* For what holds only if the code that is being walked is ever run. */
void add_mark(Scanner *scanner, NodeId node, unsigned flags);
void add_flow(Scanner *scanner, NodeId from, NodeId to, Interval offset, const Syntax *at);
/* A flow that also takes a step. */
void add_moving_flow(Scanner *scanner, NodeId from, NodeId to, Interval offset, PointerStep step,
                     const Syntax *at);
void add_dereference(Scanner *scanner, NodeId pointer, PointerStep step);
/* `target` may also be ELSEWHERE or ANYWHERE. */
void add_origin(Scanner *scanner, NodeId node, NodeId target, int32_t offset, NodeId holder);
void add_use(Scanner *scanner, NodeId node, UseKind kind, const char *why, Site site);
/* A use that reads `bytes`, counted from where the node points. */
void add_access(Scanner *scanner, NodeId node, UseKind kind, Interval bytes, const char *why,
                const Syntax *at);
void add_escape(Scanner *scanner, NodeId node, const char *why, const Syntax *at);

#define NO_SHIFT ((Interval){0, 0})

#endif
