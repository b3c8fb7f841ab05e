#ifndef CONSTPACK_SYSTEM_HEAP_H
#define CONSTPACK_SYSTEM_HEAP_H

/* For a fresh worker. It lives for one file, and would spend a third of that time on the faults of
 * small pages. */
void start_heap_in_huge_pages(void);

#endif
