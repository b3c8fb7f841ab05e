#ifndef CONSTPACK_OBJECT_CODE_DIGEST_H
#define CONSTPACK_OBJECT_CODE_DIGEST_H

#include "core/support/digest.h"
#include "tool/object/object.h"

/* Of all that a linker takes from the object, but for debugging information. So attaching and
 * `strip -g` leave it as it is. `object` is `contents` parsed, as far as that succeeded. */
Digest digest_of_code(Bytes contents, const Object *object);
/* The same, less the list of its global symbols. */
Digest digest_of_sections(const Object *object);

#endif
