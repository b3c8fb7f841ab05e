/* A diff edits a header once, so the edit must suit every file that includes it. */
#ifndef CONSTPACK_VERIFY_HEADERS_H
#define CONSTPACK_VERIFY_HEADERS_H

#include "tool/emit/diff.h"

/* Adds to `tables` those whose edits contradict each other, or do not suit a file that shares the
 * edited one. `all` joins the units' own lists. */
void find_conflicts(Numbers *tables, const ChangeSet *set, const FileEdits *all,
                    const FileEdits *const *lists);

#endif
