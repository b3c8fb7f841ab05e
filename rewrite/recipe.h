/* A recipe of the plan, as C statements. */
#ifndef CONSTPACK_REWRITE_RECIPE_H
#define CONSTPACK_REWRITE_RECIPE_H

#include "rewrite/pool.h"

/* The body of a function whose parameter is the int `cp_index`. Declarations stand apart from
 * statements because C89 wants them first. */
typedef struct {
    const DataModel *model;
    const Pool *pools; /* by the plan's numbers */
    Text declarations, statements;
    unsigned local_count;
    bool uses_index;
    bool starts_with_check; /* so no declaration may load anything */
    Arena arena;
} FunctionBody;

/* Adds what the recipe needs to the body, and gives its value, as the operand of a cast. */
const char *print_recipe(FunctionBody *body, const CpRecipe *recipe);
/* The same, for a recipe whose value is the bits of a floating type. */
const char *print_float_recipe(FunctionBody *body, const CpRecipe *recipe, const char *type,
                               unsigned bits);
void function_body_free(FunctionBody *body);

#endif
