/* The runs of the user's compiler that packing needs. */
#ifndef CONSTPACK_COMPILE_H
#define CONSTPACK_COMPILE_H

#include "tool/compiler/command.h"
#include "tool/scan/facts.h"
#include "tool/source/preprocessed.h"

typedef enum {
    INPUT_ORIGINAL,
    INPUT_REWRITTEN,   /* a source in another folder, which needs the original's for its includes */
    INPUT_PREPROCESSED /* its warnings were shown for the original */
} InputKind;

typedef struct {
    const Compilation *compilation;
    InputKind kind;
    const char *path;
    bool is_delivered; /* the object goes into the user's build */
    /* Results. */
    Warnings warnings;
    Text errors; /* if it fails: whole lines. Release it. */
} CompilerRun;

bool compile_object(CompilerRun *run, const char *object);
/* Fills `code->text`, without parsing it. */
bool preprocess(CompilerRun *run, Preprocessed *code);
bool has_new_warnings(const CompilerRun *run, const Warnings *before);
/* The first line of `errors` that reports an error. */
const char *first_error_line(const CompilerRun *run, Arena *arena);

#endif
