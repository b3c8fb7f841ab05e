/* libclang, loaded on first use: loading it takes longer than compiling a small file. */
#ifndef CONSTPACK_SCAN_LIBCLANG_H
#define CONSTPACK_SCAN_LIBCLANG_H

#include "core/support/text.h"

#include <clang-c/Index.h>

#define LIBCLANG_FUNCTIONS(X)                                                                      \
    X(createIndex)                                                                                 \
    X(Cursor_Evaluate)                                                                             \
    X(Cursor_getArgument)                                                                          \
    X(Cursor_getNumArguments)                                                                      \
    X(Cursor_getOffsetOfField)                                                                     \
    X(Cursor_getVarDeclInitializer)                                                                \
    X(Cursor_hasAttrs)                                                                             \
    X(Cursor_hasVarDeclExternalStorage)                                                            \
    X(Cursor_hasVarDeclGlobalStorage)                                                              \
    X(Cursor_isAnonymous)                                                                          \
    X(Cursor_isAnonymousRecordDecl)                                                                \
    X(Cursor_isBitField)                                                                           \
    X(Cursor_isFunctionInlined)                                                                    \
    X(Cursor_isNull)                                                                               \
    X(disposeDiagnostic)                                                                           \
    X(disposeIndex)                                                                                \
    X(disposeString)                                                                               \
    X(disposeTranslationUnit)                                                                      \
    X(equalCursors)                                                                                \
    X(equalRanges)                                                                                 \
    X(equalTypes)                                                                                  \
    X(EvalResult_dispose)                                                                          \
    X(EvalResult_getAsLongLong)                                                                    \
    X(EvalResult_getKind)                                                                          \
    X(getArgType)                                                                                  \
    X(getArrayElementType)                                                                         \
    X(getArraySize)                                                                                \
    X(getCanonicalCursor)                                                                          \
    X(getCanonicalType)                                                                            \
    X(getCString)                                                                                  \
    X(getCursorBinaryOperatorKind)                                                                 \
    X(getCursorDefinition)                                                                         \
    X(getCursorExtent)                                                                             \
    X(getCursorLexicalParent)                                                                      \
    X(getCursorLinkage)                                                                            \
    X(getCursorLocation)                                                                           \
    X(getCursorReferenced)                                                                         \
    X(getCursorSemanticParent)                                                                     \
    X(getCursorSpelling)                                                                           \
    X(getCursorTLSKind)                                                                            \
    X(getCursorType)                                                                               \
    X(getCursorUnaryOperatorKind)                                                                  \
    X(getDiagnostic)                                                                               \
    X(getDiagnosticLocation)                                                                       \
    X(getDiagnosticSeverity)                                                                       \
    X(getDiagnosticSpelling)                                                                       \
    X(getEnumDeclIntegerType)                                                                      \
    X(getFieldDeclBitWidth)                                                                        \
    X(getFileLocation)                                                                             \
    X(getNullCursor)                                                                               \
    X(getNumArgTypes)                                                                              \
    X(getNumDiagnostics)                                                                           \
    X(getPointeeType)                                                                              \
    X(getRangeEnd)                                                                                 \
    X(getRangeStart)                                                                               \
    X(getResultType)                                                                               \
    X(getTranslationUnitCursor)                                                                    \
    X(getTypeDeclaration)                                                                          \
    X(getTypeSpelling)                                                                             \
    X(getUnqualifiedType)                                                                          \
    X(isConstQualifiedType)                                                                        \
    X(isCursorDefinition)                                                                          \
    X(isDeclaration)                                                                               \
    X(isExpression)                                                                                \
    X(isFunctionTypeVariadic)                                                                      \
    X(isInvalidDeclaration)                                                                        \
    X(isReference)                                                                                 \
    X(isVolatileQualifiedType)                                                                     \
    X(parseTranslationUnit2)                                                                       \
    X(Type_getAlignOf)                                                                             \
    X(Type_getOffsetOf)                                                                            \
    X(Type_getSizeOf)                                                                              \
    X(Type_getValueType)                                                                           \
    X(Type_visitFields)                                                                            \
    X(visitChildren)

/* `clang.name` is the function clang_name. */
typedef struct {
#define DECLARE(name) __typeof__(clang_##name) *name;
    /* NOLINTNEXTLINE(readability-identifier-naming): libclang chooses the names. */
    LIBCLANG_FUNCTIONS(DECLARE)
#undef DECLARE
} Libclang;

extern Libclang clang;

/* Starts loading in the background. Only for a worker, which forks no more. */
void libclang_prefetch(void);
/* Gives the cause of a failure, or NULL. */
const char *libclang_load(Arena *arena);
/* Copies the string and disposes of it. */
const char *libclang_string(CXString string, Arena *arena);

#endif
