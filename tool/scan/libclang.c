#include "tool/scan/libclang.h"

#include "tool/system/files.h"

#include <dlfcn.h>
#include <string.h>

Libclang clang;

static void *open_library(void)
{
    const char *chosen = getenv("CONSTPACK_LIBCLANG");
    if (chosen && *chosen)
        return dlopen(chosen, RTLD_LAZY);
    void *library = dlopen(CONSTPACK_LIBCLANG, RTLD_LAZY);
    return library ? library : dlopen(path_base_name(CONSTPACK_LIBCLANG), RTLD_LAZY);
}

const char *libclang_load(Arena *arena)
{
    static const struct {
        const char *name;
        void *pointer;
    } functions[] = {
#define LIST(name) {"clang_" #name, (void *)&clang.name},
        LIBCLANG_FUNCTIONS(LIST)};
    static bool is_loaded;
    if (is_loaded)
        return NULL;
    /* The caller provides the stack, and a process whose crash does no harm. */
    setenv("LIBCLANG_NOTHREADS", "1", 1);
    setenv("LIBCLANG_DISABLE_CRASH_RECOVERY", "1", 1);
    void *library = open_library();
    for (size_t i = 0; i < COUNT_OF(functions); i++) {
        void *address = library ? dlsym(library, functions[i].name) : NULL;
        if (!address)
            return arena_printf(arena, "libclang 17 or later cannot be loaded: %s", dlerror());
        memcpy(functions[i].pointer, (void *)&address, sizeof address);
    }
    is_loaded = true;
    return NULL;
}

const char *libclang_string(CXString string, Arena *arena)
{
    const char *text = clang.getCString(string);
    const char *copy = arena_string(arena, text ? text : "");
    clang.disposeString(string);
    return copy;
}
