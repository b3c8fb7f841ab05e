/* Any bytes, read as an object. Whatever is accepted must keep the promises of object.h. */
#include "tests/fuzz/fuzz.h"

#include "tool/launch/screen.h"

#include <string.h>

static void require_sound(const Object *object, const Symbol *symbol)
{
    REQUIRE(symbol->section < object->sections.count);
    const Section *section = &object->sections.items[symbol->section];
    if (symbol->is_data && symbol->section) {
        REQUIRE(symbol->offset <= section->size && symbol->size <= section->size - symbol->offset);
        REQUIRE(!symbol_holds_addresses(object, symbol) || section->relocations.count);
    }
    REQUIRE(!symbol_is_local_static(symbol, "class_of") || strstr(symbol->name, "class_of"));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Object object;
    if (!object_parse(data, size, &object)) {
        EACH(section, object.sections) {
            REQUIRE(strlen(section->name) < size);
            REQUIRE(!section->bytes || memmem(data, size, section->bytes, section->size));
            EACH(relocation, section->relocations)
                REQUIRE(relocation->symbol < object.symbols.count);
        }
        EACH(symbol, object.symbols)
            require_sound(&object, symbol);
        REQUIRE(screen_object(&object, false) == PROSPECT_NONE || object_flash(&object));
    }
    object_free(&object);
    return 0;
}
