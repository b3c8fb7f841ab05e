file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
# Only the program uses these. They stay out of the installed library, whose names all start alike.
foreach(name codec digest encoding name_map text)
  list(APPEND program_support ${CMAKE_CURRENT_SOURCE_DIR}/support/${name}.c)
endforeach()
list(REMOVE_ITEM sources ${program_support})
add_library(constpack_support OBJECT ${program_support})

add_library(constpack_core STATIC ${sources})
set_target_properties(constpack_core PROPERTIES OUTPUT_NAME constpack EXPORT_NAME core
                      POSITION_INDEPENDENT_CODE ON)
target_include_directories(constpack_core INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
# Not Threads::Threads: the installed package is also loaded by projects for bare metal.
target_link_libraries(constpack_core PUBLIC pthread m)
