/* The runs of the user's compiler that packing needs. */
#ifndef CONSTPACK_COMPILER_RUN_H
#define CONSTPACK_COMPILER_RUN_H

#include "tool/compiler/command.h"

#include <stdint.h>

/* Counts by a hash of the flag that names them, so that a lost one cannot hide a new one. */
typedef struct {
    uint32_t counts[251];
} Warnings;

typedef enum {
    INPUT_ORIGINAL,
    INPUT_REWRITTEN, /* a source in another folder, which needs the original's for its includes */
    INPUT_PREPROCESSED, /* its warnings were shown for the original */
    INPUT_GCC_IR,       /* an object that was made for LTO */
    INPUT_LLVM_IR
} InputKind;

typedef struct {
    const Compilation *compilation;
    InputKind kind;
    const char *path;
    bool is_delivered; /* the object goes into the user's build */
    bool keeps_lto;    /* otherwise it is machine code whatever the flags say */
    Warnings warnings; /* a result */
} CompilerRun;

/* If the compiler fails, these give what it said, in whole lines. */
const char *compile_object(CompilerRun *run, const char *object, Arena *arena);
const char *preprocess(CompilerRun *run, Text *code, Arena *arena);
/* Joins objects with -r. `words` names them, and may choose the linker. */
const char *link_partially(const Compilation *compilation, const Words *words, const char *output,
                           Arena *arena);
bool has_new_warnings(const CompilerRun *run, const Warnings *before);
/* The first line of `errors` that reports an error. */
const char *first_error_line(const char *errors, Arena *arena);

#endif
