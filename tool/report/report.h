/* What a run found and did, and its printed forms. */
#ifndef CONSTPACK_REPORT_REPORT_H
#define CONSTPACK_REPORT_REPORT_H

#include "core/support/text.h"
#include "tool/flow/access_class.h"

#include <stdint.h>
#include <stdio.h>

typedef struct {
    const char *file; /* NULL if there is no place to name */
    unsigned line, column;
    const char *source_line; /* raw bytes in any encoding, without the line end; may be NULL */
} Location;

enum { MAX_CHAIN = 5, MAX_EXPOSED_STRUCTS = 5 };

typedef struct {
    const char *name;
    Location definition;
    size_t bytes;
    Access access;
    bool changed;
    unsigned methods; /* of CpMethod; 0 if left alone or merely moved out of RAM */
    unsigned extra_loads;
    unsigned extra_instructions; /* the most that packing adds to a read, as modelled */
    bool is_read_in_loop;
    size_t tested_reads; /* places that may also read other memory, and test the pointer first */
    size_t packed_bytes; /* if changed: its share of the pools plus its code, as measured */
    size_t added_instructions; /* to the run of the profile */
    size_t ram_freed;
    bool lossy;
    double mean_error, max_error;
    const char *reason;        /* why it is left alone, or not of class `values`; else "" */
    Location blocker;          /* the use that `reason` speaks of */
    Location chain[MAX_CHAIN]; /* where its address is handed on, from the array towards that use */
    size_t chain_length;
    size_t more_blockers; /* at least so many other uses would block it too */
    const char *exposed_structs[MAX_EXPOSED_STRUCTS]; /* through which its address gets out */
    size_t exposed_struct_count;
    size_t could_save; /* if left alone: an estimate for when nothing blocks it */
    bool dropped;      /* no code that can run uses it, or the linker drops it */
    bool rejected;     /* verification found its rewrite faulty, which is a bug in constpack */
} ArrayReport;

typedef struct {
    size_t array; /* in Report.arrays */
    size_t offset, bytes;
    bool is_index;
} PoolPart;

typedef struct {
    const char *name, *file;
    size_t bytes;
    VECTOR(PoolPart) parts;
} PoolReport;

typedef struct {
    const char *file;
    size_t bytes_before, bytes_after; /* measured flash */
    const char *note;                 /* why the whole file was passed through, or NULL */
    const char *passed_over;          /* why `launch` did not analyse it, or NULL */
    size_t other_bytes;               /* of constants and initial values that are no arrays */
} FileReport;

/* The strings belong to whoever filled the report. */
typedef struct {
    VECTOR(ArrayReport) arrays; /* in source order */
    VECTOR(PoolReport) pools;
    VECTOR(FileReport) files;
    size_t bytes_before, bytes_after, ram_freed;
    bool is_linked;       /* those sizes are of the linked image */
    size_t outside_bytes; /* its constants and initial values that come from outside code */
    size_t reserve_bytes; /* that the tables which --fit leaves alone would save */
    size_t more_with_whole_program, more_with_share_addresses, more_with_no_outside_calls,
        more_with_handle_base;
} Report;

typedef enum { FORMAT_TEXT, FORMAT_JSON, FORMAT_SARIF, FORMAT_HTML } ReportFormat;

typedef struct {
    ReportFormat format;
    int verbosity; /* -1 with -q, 1 with -v */
    bool colour;
} ReportStyle;

void report_render(const Report *report, const ReportStyle *style, Text *out);
void report_free(Report *report);

#endif
