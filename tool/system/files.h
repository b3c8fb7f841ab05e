/* Whole files and paths. Functions that return false leave the cause in errno. */
#ifndef CONSTPACK_SYSTEM_FILES_H
#define CONSTPACK_SYSTEM_FILES_H

#include "core/support/text.h"

#include <stdint.h>
#include <sys/types.h>

/* Appends the file's bytes to `contents`. */
bool file_read(const char *path, Text *contents);
/* Gives the number of bytes read; 0 if it is no regular file. */
size_t file_read_start(const char *path, char *bytes, size_t room);
/* A plain write, for scratch files. */
bool file_write(const char *path, const void *bytes, size_t size);

/* Makes the folder and those above it. */
bool folders_make(const char *path);
/* A hash of the file's size and time; 0 if there is no such regular file. */
uint64_t file_identity(const char *path);

/* `path` as seen from `directory`, which may be NULL or "". An absolute `path` is kept. */
const char *path_join(Arena *arena, const char *directory, const char *path);
/* All before the last slash: "" if there is none, "/" for a file in the root. */
const char *path_folder(Arena *arena, const char *path);
const char *path_base_name(const char *path);
/* Absolute, with links resolved; NULL if it does not exist. */
const char *path_resolve(Arena *arena, const char *path);
/* The way from `folder` to `path`, both resolved. It may start with "../". */
const char *path_relative(Arena *arena, const char *folder, const char *path);

/* Absolute, with "." and ".." removed by spelling alone. It need not exist. */
const char *path_absolute(Arena *arena, const char *path);
/* Where `path` will be, links resolved, once its missing folders are made. */
const char *path_foresee(Arena *arena, const char *path);
/* Relative to the current folder if it lies within, else absolute. */
const char *path_for_display(Arena *arena, const char *path);
/* For a copy under another folder: the path from the current one, with "__" for each "..". */
const char *mirrored_path(const char *source, Arena *arena);
const char *current_folder(Arena *arena);

/* Appends what one read gives. The count; 0 at the end; -1 on failure. */
ssize_t descriptor_read(int descriptor, Text *contents);
bool descriptor_write(int descriptor, const void *bytes, size_t size);
/* Writes, then closes in any case. */
bool descriptor_finish(int descriptor, const void *bytes, size_t size);

#endif
