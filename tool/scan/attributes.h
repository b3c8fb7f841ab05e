/* Declarations as tokens. libclang drops attributes that only gcc knows, so they are read here. */
#ifndef CONSTPACK_SCAN_ATTRIBUTES_H
#define CONSTPACK_SCAN_ATTRIBUTES_H

#include "tool/scan/syntax.h"

#define ASM_KEYWORDS "asm __asm __asm__"
#define ATTRIBUTE_KEYWORDS "__attribute__ __attribute"

typedef struct {
    Spelling name;    /* without underscores; "asm" for an asm label */
    TokenRange group; /* the __attribute__((...)) or the like that holds it */
    bool is_of_type;  /* it belongs to a struct, union or enum that is defined here */
    uint32_t token;   /* of its name */
} Attribute;

typedef VECTOR(Attribute) Attributes;

/* The first token of the declaration that holds the token `name`. */
uint32_t declaration_start(const Preprocessed *code, uint32_t name);
/* The first token from `token` on that is one of `stops` and in no bracket opened since. */
uint32_t find_outside_brackets(const Preprocessed *code, uint32_t token, const char *stops);
/* Of the declarator whose name is that token. */
DeclarationSite find_site(const Preprocessed *code, uint32_t name);
/* Whether this brace, which is in no other bracket, starts the body of a function. */
bool opens_function_body(const Preprocessed *code, uint32_t brace);
/* The attributes of the declarator `name`, and all before it in its declaration. */
void list_attributes(const Preprocessed *code, uint32_t name, Attributes *attributes);
/* Whether this declaration or the first one of the same thing has one of these attributes. */
bool has_attribute(const Preprocessed *code, CXCursor declaration, const char *names);
/* Whether these two declarations have no attribute but those named. */
bool has_only_attributes(const Preprocessed *code, CXCursor declaration, const char *names);
/* If `token` starts __attribute__((...)), marks the words there that cannot mean a symbol: the
 * attributes' names, such as `malloc`, and the `printf` of `format`. */
void mark_attribute_words(const Preprocessed *code, uint32_t token, bool *is_marked);

#endif
