#include "tool/scan/libclang.h"

#include "tool/system/files.h"

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

Libclang clang;

static pthread_t loader;
static bool is_loading, is_loaded;

static void *open_library(void *unused)
{
    (void)unused;
    const char *chosen = getenv("CONSTPACK_LIBCLANG");
    if (chosen && *chosen)
        return dlopen(chosen, RTLD_LAZY);
    void *library = dlopen(CONSTPACK_LIBCLANG, RTLD_LAZY);
    return library ? library : dlopen(path_base_name(CONSTPACK_LIBCLANG), RTLD_LAZY);
}

void libclang_prefetch(void)
{
    is_loading =
        is_loading || (!is_loaded && pthread_create(&loader, NULL, open_library, NULL) == 0);
}

const char *libclang_load(Arena *arena)
{
    static const struct {
        const char *name;
        void *pointer;
    } functions[] = {
#define LIST(name) {"clang_" #name, (void *)&clang.name},
        LIBCLANG_FUNCTIONS(LIST)};
    if (is_loading)
        pthread_join(loader, NULL);
    is_loading = false;
    if (is_loaded)
        return NULL;
    /* The caller provides the stack, and a process whose crash does no harm. */
    setenv("LIBCLANG_NOTHREADS", "1", 1);
    setenv("LIBCLANG_DISABLE_CRASH_RECOVERY", "1", 1);
    void *library = open_library(NULL);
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
