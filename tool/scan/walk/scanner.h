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
} NamedNode;

typedef struct {
    NodeId node;
    Spelling target;
    uint32_t token; /* the string or pragma that names that */
} Alias;

typedef struct {
    const Preprocessed *code;
    const Trace *trace;
    Summary *summary;
    const SourceFile *resolved_file; /* the last whose real path was asked for */
    Name resolved_path;

    bool *is_explained; /* by token: the tree says what this identifier is */
    NameMap nodes, strings, static_names, seen_tokens, conditional_constants, known_facts;
    NameMap register_users;         /* the functions that may use their arguments' registers */
    VECTOR(Reference) inline_calls; /* each of which would pass that on to its caller */
    SectionPragmas pragmas;
    VECTOR(NamedNode) named;
    VECTOR(Alias) aliases;

    /* About the declaration at file scope that is being walked. */
    TokenRange top;
    Syntax *tree;
    const Syntax *at; /* the innermost expression or statement that is being walked */
    NodeId owner;     /* its symbol, if it defines one */
    NodeId rest;      /* its variable arguments, if it is a function that starts a va_list */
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
/* For the value of an expression. */
NodeId add_temporary(Scanner *scanner);
/* Memory of that type that is local to a call. ELSEWHERE if the type holds no pointer. */
NodeId add_object(Scanner *scanner, CXType type);
void add_flags(Scanner *scanner, NodeId node, unsigned flags);
/* The number kept for such a fact in the present definition, which starts at 0. The pointer holds
 * until the next call. */
uint32_t *known_fact(Scanner *scanner, const Constraint *fact);

/* These give it the present owner, and the site of `at` unless that is NULL. */
void add_constraint(Scanner *scanner, Constraint constraint, const Syntax *at);
void add_move(Scanner *scanner, NodeId from, NodeId to, const Syntax *at);
void add_escape(Scanner *scanner, NodeId node, const char *why, const Syntax *at);
void add_use(Scanner *scanner, Use use, const char *why, const Syntax *at);
/* Pins all tables that the node points into. */
void add_pin(Scanner *scanner, NodeId node, const char *why, const Syntax *at);
/* What stops a rewrite from compiling counts even in code that never runs. */
void add_array_pin(Scanner *scanner, NodeId array, Condition when, const char *why, Site site);

#define NO_SHIFT ((Interval){0, 0})

#endif
