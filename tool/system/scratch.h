/* One private temporary folder for the run, shared with its workers. The process that made it
 * removes it at exit and on a fatal signal. */
#ifndef CONSTPACK_SYSTEM_SCRATCH_H
#define CONSTPACK_SYSTEM_SCRATCH_H

/* Its absolute path, made on first use; NULL with errno set if that fails. */
const char *scratch_folder(void);
void scratch_remove(void);

#endif
