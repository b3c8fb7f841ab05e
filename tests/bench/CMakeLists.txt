find_package(ZLIB)
find_package(Python3 COMPONENTS Interpreter)
if(NOT ZLIB_FOUND OR NOT Python3_FOUND)
  message(STATUS "The superstring benchmark needs zlib and Python 3; leaving it out")
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS superstring/*.c)
add_executable(superstring_bench ${sources})
target_link_libraries(superstring_bench PRIVATE constpack_tool ZLIB::ZLIB)
target_link_options(superstring_bench PRIVATE LINKER:--wrap=calloc,--wrap=realloc,--wrap=free)

add_custom_target(bench-superstring
  COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/samples.py samples
  COMMAND superstring_bench samples
  USES_TERMINAL VERBATIM)
