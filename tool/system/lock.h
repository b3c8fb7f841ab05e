/* Lets parallel runs take turns at changing the files of a folder. */
#ifndef CONSTPACK_SYSTEM_LOCK_H
#define CONSTPACK_SYSTEM_LOCK_H

/* Waits for its turn. Where there are no locks, the caller goes on without one. */
int folder_lock(const char *folder);
void folder_unlock(int lock);

#endif
