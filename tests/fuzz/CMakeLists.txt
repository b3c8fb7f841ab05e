# Each NAME_fuzz.c is a libFuzzer target. It starts from fixtures/fuzz/NAME/ if that exists, and
# from the words in fixtures/fuzz/NAME.dict.
file(GLOB sources CONFIGURE_DEPENDS *_fuzz.c)
if(NOT CONSTPACK_FUZZ)
  # Compiled all the same, so that they keep up with the code and the linter sees them.
  add_library(fuzzers OBJECT ${sources})
  target_link_libraries(fuzzers PRIVATE constpack_tool)
  return()
endif()

set(CONSTPACK_FUZZ_SECONDS 10 CACHE STRING "How long each fuzzer runs under ctest")
add_custom_target(fuzzers)
foreach(source ${sources})
  get_filename_component(target ${source} NAME_WE)
  string(REGEX REPLACE "_fuzz$" "" name ${target})
  add_executable(${target} ${source})
  target_link_libraries(${target} PRIVATE constpack_tool -fsanitize=fuzzer)
  add_dependencies(fuzzers ${target})

  set(found ${CMAKE_CURRENT_BINARY_DIR}/${name}_inputs)
  file(MAKE_DIRECTORY ${found})
  file(GLOB seeds ${PROJECT_SOURCE_DIR}/fixtures/fuzz/${name})
  file(GLOB dictionary ${PROJECT_SOURCE_DIR}/fixtures/fuzz/${name}.dict)
  list(TRANSFORM dictionary PREPEND -dict=)
  add_test(NAME ${target} COMMAND ${target} -seed=1 -max_total_time=${CONSTPACK_FUZZ_SECONDS}
           -timeout=20 ${dictionary} ${found} ${seeds})
  set_tests_properties(${target} PROPERTIES LABELS fuzz)
endforeach()

# Objects are made here, to keep binaries out of the repository.
foreach(machine x86_64-linux thumbv6m-none-eabi powerpc-linux)
  add_custom_command(TARGET object_fuzz POST_BUILD
    COMMAND ${CMAKE_C_COMPILER} --target=${machine} -ffreestanding -Os -fdata-sections
            -c ${PROJECT_SOURCE_DIR}/fixtures/firmware/src/parser.c -o object_inputs/${machine}.o)
endforeach()
