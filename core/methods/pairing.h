/* Relations between tables of pairs, such as (cos, sin), in which each lane has its own line. */
#ifndef CONSTPACK_CORE_METHODS_PAIRING_H
#define CONSTPACK_CORE_METHODS_PAIRING_H

#include "core/methods/borrow.h"

/* Looks for the guest among the pairs of the host that `relation->host` names. The caller releases
 * the relation's rest. */
bool cp_find_pairing(const Guest *guest, Relation *relation);

#endif
