#include "tool/select/options.h"

#include <fnmatch.h>

double lossy_threshold(const LossyRules *rules, const char *name, double otherwise)
{
    EACH(rule, *rules)
        if (fnmatch(rule->glob, name, 0) == 0)
            otherwise = rule->threshold;
    return otherwise;
}

void add_method_names(Text *text, unsigned methods)
{
    const char *separator = "";
    for (unsigned method = 1; method <= CP_ALL_METHODS; method <<= 1) {
        if (methods & method) {
            text_printf(text, "%s%s", separator, cp_method_name(method));
            separator = ", ";
        }
    }
}
