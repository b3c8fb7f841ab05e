file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(constpack_core STATIC ${sources})
set_target_properties(constpack_core PROPERTIES OUTPUT_NAME constpack POSITION_INDEPENDENT_CODE ON)
target_link_libraries(constpack_core PUBLIC Threads::Threads m)
