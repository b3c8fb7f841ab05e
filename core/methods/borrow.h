/* A sequence that stores nothing, because it is a line through part of another: its host. */
#ifndef CONSTPACK_CORE_METHODS_BORROW_H
#define CONSTPACK_CORE_METHODS_BORROW_H

#include "core/methods/line.h"
#include "core/methods/twist.h"

/* guest[i] = twist(line(host[first + i * stride])) + rest[i] */
typedef struct {
    Axis host;
    Line line;
    Line odd_line; /* takes the place of `line` at odd indexes; then neither has a shift */
    bool has_odd_line;
    Twist twist;
    unsigned methods;
    unsigned kept_bits; /* of the line's result; 0 for all */
    Encoding *rest;     /* NULL for none */
} Relation;

/* A guest, with the few far-apart values by which most places in a host are ruled out. */
typedef struct {
    const Request *request;
    Axis values;
    size_t probes[5];
    unsigned allowed_methods;
} Guest;

/* False if the sequence has too little variety to be worth a host. */
bool cp_prepare_guest(Guest *guest, const Request *request, bool is_signed);
/* Tests the one place that `relation->host` names, and sets the line. */
bool cp_relation_holds(const Guest *guest, Relation *relation);
/* Tests the places and strides in the host that `relation->host` names, up to about `budget`. */
bool cp_find_relation(const Guest *guest, Relation *relation, size_t budget);

/* Reads through `host`, which stays the caller's. NULL if that breaks the request's limits. */
Encoding *cp_borrowed_encoding(const Request *request, const Relation *relation, Encoding *host);

#endif
