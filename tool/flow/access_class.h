/* An array's access class: the worst of its uses. */
#ifndef CONSTPACK_FLOW_ACCESS_CLASS_H
#define CONSTPACK_FLOW_ACCESS_CLASS_H

typedef enum {
    ACCESS_VALUES,
    ACCESS_ROWS,
    ACCESS_CONTIGUOUS,
    ACCESS_IDENTITY,
    ACCESS_PINNED
} Access;

#endif
