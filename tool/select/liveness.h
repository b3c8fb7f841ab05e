/* What --gc-sections would keep. A root is a section that the linker may keep for its own sake,
 * because it defines an exported symbol; `main` is the one root that is certainly kept, unless the
 * graph knows them all. */
#ifndef CONSTPACK_SELECT_LIVENESS_H
#define CONSTPACK_SELECT_LIVENESS_H

#include "core/support/adjacency.h"
#include "core/support/name_map.h"
#include "tool/flow/graph.h"
#include "tool/object/object.h"

typedef struct {
    uint64_t flash;
    bool is_root, is_kept; /* the latter: a certain root reaches it */
    uint32_t visit;
    uint64_t signature; /* 0 until it is asked for */
} LinkedSection;

typedef struct {
    VECTOR(LinkedSection) sections;
    Numbers first_sections; /* by object */
    Adjacency needs, needed_by;
    NameMap exported; /* symbol -> 1 + its section */
    uint32_t visit;
    Numbers reached; /* by the last search */
} Liveness;

void liveness_build(Liveness *liveness, const Graph *graph, const Object *const *objects,
                    size_t count);
void liveness_free(Liveness *liveness);

/* Equal for sections that the linker keeps or drops together. */
uint64_t liveness_signature(Liveness *liveness, size_t object, uint32_t section);
bool section_is_kept(const Liveness *liveness, size_t object, uint32_t section);
/* The flash that the certain roots keep, of one object or of all. */
uint64_t kept_flash_of(const Liveness *liveness, size_t object);
uint64_t kept_flash(const Liveness *liveness);
/* The flash that keeping this symbol adds to that; its sections are left in `reached`. */
uint64_t flash_added_by(Liveness *liveness, const char *symbol);

#endif
