add_compile_definitions(CONSTPACK_FIXTURES="${PROJECT_SOURCE_DIR}/fixtures")

file(GLOB unit_tests CONFIGURE_DEPENDS unit/*_test.c)
foreach(source ${unit_tests})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE constpack_tool PkgConfig::cmocka)
  add_test(NAME ${name} COMMAND ${name})
endforeach()

add_executable(constpack-blind blind/blind_analysis.c ${PROJECT_SOURCE_DIR}/tool/main.c)
target_link_libraries(constpack-blind PRIVATE constpack_tool)
foreach(function hazard_at find_reach lose_object add_graph_flow add_number_cell add_mirror
                 add_escape add_move store note_read shape_of_read)
  target_link_options(constpack-blind PRIVATE LINKER:--wrap=${function})
endforeach()

foreach(folder bench bench/planner fuzz)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt)
    add_subdirectory(${folder})
  endif()
endforeach()
