/* `constpack generate`: C from a JSON description of arrays. */
#ifndef CONSTPACK_GENERATE_GENERATE_H
#define CONSTPACK_GENERATE_GENERATE_H

/* Runs the command; argv[0] is "generate". Returns the exit status. */
int generate_command(int argc, char **argv);

#endif
