/* Any bytes as the comments before an array. */
#include "tests/fuzz/fuzz.h"

#include "tool/scan/walk/annotations.h"

#include <math.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Annotations found = {0};
    const char *obstacle = parse_annotations((Spelling){(const char *)data, size}, &found);
    bool is_steered = obstacle || found.is_readonly || found.keeps_rows || found.lossy != 0;
    REQUIRE(!is_steered || memmem(data, size, "constpack:", strlen("constpack:")));
    REQUIRE(isfinite(found.lossy) && found.lossy >= 0);
    return 0;
}
