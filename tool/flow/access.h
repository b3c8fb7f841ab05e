/* The escape checks: from the hazards that an array's address meets to its access class. */
#ifndef CONSTPACK_FLOW_ACCESS_H
#define CONSTPACK_FLOW_ACCESS_H

#include "tool/flow/tables.h"

void assign_access(Tables *tables);

#endif
