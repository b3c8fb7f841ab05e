/* Bytes of our own inside an object. They survive `ar` and a copy, and no linker takes them into
 * an image: in ELF they are an excluded section, and in LLVM bitcode a block of an unknown kind. */
#ifndef CONSTPACK_OBJECT_ATTACHMENT_H
#define CONSTPACK_OBJECT_ATTACHMENT_H

#include "core/support/digest.h"
#include "tool/object/object.h"

typedef struct {
    const char *bytes; /* NULL if there are none */
    size_t size;
} Bytes;

/* Replaces `contents` by the same object with the attachment. Gives the cause of a failure. */
const char *attach(Text *contents, const Text *attachment, Arena *arena);
/* `object` is `contents` parsed, as far as that succeeded. */
Bytes find_attachment(Bytes contents, const Object *object);
/* Of all that the linker takes from the object. Attaching and stripping leave it as it is. */
Digest digest_of_code(Bytes contents, const Object *object);

#endif
