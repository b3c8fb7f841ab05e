/* Bytes of our own inside an object. They survive `ar` and a copy, and no linker takes them into
 * an image: in ELF they are an excluded section, and in LLVM bitcode a block of an unknown kind. */
#ifndef CONSTPACK_OBJECT_ATTACHMENT_H
#define CONSTPACK_OBJECT_ATTACHMENT_H

#include "tool/object/object.h"

/* Replaces `contents` by the same object with the attachment. Gives the cause of a failure. */
const char *attach(Text *contents, const Text *attachment, Arena *arena);
/* `object` is `contents` parsed, as far as that succeeded. */
Bytes find_attachment(Bytes contents, const Object *object);
/* LLVM bitcode as it was before the attachment. */
Bytes bitcode_without_attachment(Bytes contents);

#endif
