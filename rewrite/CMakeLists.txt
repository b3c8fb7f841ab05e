file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(constpack_rewrite STATIC ${sources})
target_link_libraries(constpack_rewrite PUBLIC constpack_core)
