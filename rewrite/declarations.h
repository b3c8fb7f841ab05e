/* What becomes of the declarations of a table. The specifiers are never touched, so the table's
 * type need not be spelled and other declarators in the declaration stay as they are. */
#ifndef CONSTPACK_REWRITE_DECLARATIONS_H
#define CONSTPACK_REWRITE_DECLARATIONS_H

#include "tool/source/edits.h"
#include "tool/summary/spelling.h"

typedef enum {
    DECLARE_NOTHING,         /* no use of the name remains */
    DECLARE_ELEMENT_POINTER, /* T *const name: every use stays as it is */
    DECLARE_ARRAY_POINTER,   /* T (*const name)[N]: uses become (*name), of the old type */
    DECLARE_EXTERN           /* extern T name[N]: only its type is used */
} DeclarationForm;

typedef struct {
    DeclarationForm form;
    const char *name;
    size_t length;       /* of the first dimension */
    const char *address; /* ready for a cast to a pointer; NULL if it is never used */
    bool is_used;        /* false marks the pointer as unused */
    const char *comment;
    const char
        *source; /* if not NULL, the initializer stays, as that of a const array of this name */
    const char *sequel; /* follows that array */
    const char *guard;  /* a declaration to follow it, or NULL */
    bool is_lone;       /* it is a struct, and no array */
} NewDeclaration;

/* The last two are address constants, which the variable is not (C11 6.6). */
typedef enum { NAME_AS_VARIABLE, NAME_AS_POINTER, NAME_AS_ARRAY } NameForm;

void edit_declaration(EditList *list, uint32_t owner, const DeclarationSite *site,
                      const NewDeclaration *declaration);
/* Edits a use of the name that is no rewritten read. */
void edit_name(EditList *list, uint32_t owner, uint32_t token, const NewDeclaration *declaration,
               NameForm form);

#endif
