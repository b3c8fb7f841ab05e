/* Where all constant bytes went, and what other options would gain. */
#ifndef CONSTPACK_REPORT_ACCOUNT_H
#define CONSTPACK_REPORT_ACCOUNT_H

#include "tool/report/report.h"

typedef struct {
    const char *label;
    size_t bytes;
    bool is_cause; /* a part of the row for blocked arrays, which it follows */
} AccountRow;

/* The rows that are no causes add up to the total. None is 0. */
typedef struct {
    VECTOR(AccountRow) rows;
    size_t total;
    Arena arena;
} Account;

bool is_blocked(const ArrayReport *array);
void account_for(Account *account, const Report *report);
void account_free(Account *account);

typedef struct {
    const char *option;
    size_t bytes;
} Hint;

enum { HINT_COUNT = 4 };

/* Gives the number of those that gain anything. */
size_t list_hints(const Report *report, Hint hints[HINT_COUNT]);

#endif
