file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(constpack_rewrite OBJECT ${sources})
