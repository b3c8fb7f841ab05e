#ifndef CONSTPACK_FUZZ_H
#define CONSTPACK_FUZZ_H

#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

/* NOLINTNEXTLINE(readability-identifier-naming): libFuzzer chooses the name. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Unlike assert, it holds in every type of build. */
#define REQUIRE(condition) ((condition) ? (void)0 : abort())

#endif
