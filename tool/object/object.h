/* An ELF relocatable object, of any class, byte order and machine.
 *
 * It is read with libelf, not LLVM: `launch` reads every object of a build, and merely loading
 * libLLVM takes about 20 ms, most of a small file's compile. Loading libelf takes under 0.5 ms. */
#ifndef CONSTPACK_OBJECT_OBJECT_H
#define CONSTPACK_OBJECT_OBJECT_H

#include "core/support/name_map.h"
#include "core/support/text.h"

#include <stdint.h>

typedef struct {
    const char *bytes; /* NULL if there are none */
    size_t size;
} Bytes;

typedef struct {
    uint64_t offset; /* in the section that it patches */
    uint32_t symbol, type;
    bool has_addend; /* else the bytes that it patches hold that */
    uint64_t addend;
} Relocation;

typedef struct {
    const char *name;
    const uint8_t *bytes; /* NULL if the file holds none, as for .bss */
    uint64_t size, align;
    uint64_t type, flags, entry_size; /* as ELF has them */
    uint64_t address, load_address;   /* in an image: where it runs, and where it is stored */
    bool is_loaded, is_writable, is_code;
    VECTOR(Relocation) relocations; /* by offset; only for loaded sections */
} Section;

typedef struct {
    const char *name;
    uint32_t section;      /* 0 if undefined, absolute or common */
    uint64_t offset, size; /* for data they lie within the section */
    bool is_undefined, is_global, is_weak, is_data, is_function;
    bool is_thread_local, is_hidden;
    bool is_section;
    bool is_file;    /* the name of a source that the object was made from */
    bool is_dynamic; /* from an image's table for the dynamic linker */
} Symbol;

typedef struct {
    VECTOR(Section) sections; /* by ELF index */
    VECTOR(Symbol) symbols;   /* by ELF index */
    bool is_big_endian;
    unsigned pointer_bytes;
    bool is_relocatable, is_shared; /* the latter is an image with no program interpreter */
    bool has_fixed_addresses;       /* an image that no loader moves */
    uint64_t entry;
    bool holds_lto; /* it has compiler IR for link-time optimization */
    char *mapping;  /* of the file, if it is not copied into the arena */
    size_t mapped_bytes;
    Arena arena;
} Object;

/* NULL on success, else the cause. Either way, release with object_free. */
const char *object_read(const char *path, Object *object);
const char *object_parse(const void *bytes, size_t size, Object *object);
/* Also takes a linked image. Its symbols have addresses for offsets, and it has no relocations. */
const char *image_read(const char *path, Object *image);
bool is_bitcode(const void *bytes, size_t size);
void object_free(Object *object);

/* Gives 1 + the index of each global symbol that is defined, by name. */
NameMap index_definitions(const Object *object);
/* The global symbols that only `after` defines. The list lies in the arena. */
Words list_new_symbols(const Object *before, const Object *after, Arena *arena);

/* Code, constants and initial values; and writable memory. */
uint64_t section_flash(const Section *section);
uint64_t object_flash(const Object *object);
uint64_t object_ram(const Object *object);

/* Compilers put a literal in such a section only if its first NUL is its last byte. */
bool holds_string_literals(const Section *section);
/* Steps to the next string that is not empty, or from zeros to the first. False after the last, and
 * in any other kind of section. */
bool next_string_literal(const Section *section, Bytes *text);
/* Whether the compiler puts ordinary variables in a section of this name. */
bool is_data_section_name(const char *name);
/* The same for AVR's PROGMEM and __flash. */
bool is_program_memory_name(const char *name);
/* Another name that AVR's usual scripts treat alike. They keep .progmem.gcc* in the low 64 KB. */
bool is_own_program_memory_name(const char *name);

/* The number of the first relocation in the symbol's section that is not before the symbol. */
size_t first_relocation_of(const Object *object, const Symbol *symbol);
/* Whether the symbol's bytes are completed by the linker. */
bool symbol_holds_addresses(const Object *object, const Symbol *symbol);
/* Whether the symbol could be the static `name` of some function: gcc calls that `name.1`, and
 * clang `function.name` or `function.name.1`. */
bool symbol_is_local_static(const Symbol *symbol, const char *name);

#endif
