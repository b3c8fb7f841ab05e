# find_package(constpack) gives:
#
#   constpack_target(<target> [AT_LINK | WHOLE_PROGRAM] [OPTIONS <option>...])
#   constpack::constpack    the program
#   constpack::core         the packing library, for programs that run on the host

if(CMAKE_VERSION VERSION_LESS 3.20)
  set(constpack_FOUND FALSE)
  set(constpack_NOT_FOUND_MESSAGE "constpack needs CMake 3.20 or later")
  return()
endif()
cmake_policy(VERSION 3.20)
include("${CMAKE_CURRENT_LIST_DIR}/constpack-targets.cmake")

function(constpack_target target)
  cmake_parse_arguments(PARSE_ARGV 1 given "AT_LINK;WHOLE_PROGRAM" "" OPTIONS)
  if(given_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "constpack_target: unknown arguments: ${given_UNPARSED_ARGUMENTS}")
  endif()
  if(NOT TARGET ${target})
    message(FATAL_ERROR "constpack_target: there is no target named ${target}")
  endif()
  get_target_property(program constpack::constpack LOCATION)
  if(given_AT_LINK)
    if(given_WHOLE_PROGRAM OR CMAKE_VERSION VERSION_LESS 3.21)
      message(FATAL_ERROR "constpack_target: AT_LINK needs CMake 3.21, and excludes WHOLE_PROGRAM")
    endif()
    # Libraries may still be defined and linked anywhere, so wait for the end of the project.
    _constpack_add_link_launcher(${target} "${program}" "${given_OPTIONS}")
    cmake_language(EVAL CODE "cmake_language(DEFER DIRECTORY [==[${CMAKE_SOURCE_DIR}]==]
                              CALL _constpack_add_snapshots [==[${target}]==] [==[${program}]==])")
    return()
  endif()
  if(NOT given_WHOLE_PROGRAM)
    _constpack_add_launcher(${target} "${program}" "${given_OPTIONS}")
    return()
  endif()
  get_target_property(home ${target} SOURCE_DIR)
  get_property(is_multi_config GLOBAL PROPERTY GENERATOR_IS_MULTI_CONFIG)
  if(is_multi_config OR NOT home STREQUAL CMAKE_CURRENT_SOURCE_DIR)
    message(FATAL_ERROR "constpack_target: WHOLE_PROGRAM needs a generator with one configuration,"
                        " and a call from the folder that defines ${target}")
  endif()
  # Sources and flags may still be added below the call, so wait for the end of the folder.
  cmake_language(EVAL CODE "cmake_language(DEFER CALL _constpack_add_rewrite
                            [==[${target}]==] [==[${program}]==] [==[${given_OPTIONS}]==])")
endfunction()

function(_constpack_add_launcher target program options)
  set(log "${CMAKE_CURRENT_BINARY_DIR}/${target}.constpack.log")
  get_property(earlier TARGET ${target} PROPERTY C_COMPILER_LAUNCHER)
  set_property(TARGET ${target} PROPERTY C_COMPILER_LAUNCHER
               "${program}" launch "--log=${log}" ${options} ${earlier})
  # Makefiles recompile when a flag changes, but not when the launcher does.
  string(MD5 settings "${constpack_VERSION};${options}")
  target_compile_definitions(${target} PRIVATE
                             $<$<COMPILE_LANGUAGE:C>:CONSTPACK_SETTINGS=0x${settings}>)
  _constpack_add_savings(${target} "${program}" "${log}")
endfunction()

function(_constpack_add_savings target program log)
  set_property(TARGET ${target} APPEND PROPERTY ADDITIONAL_CLEAN_FILES "${log}")
  add_custom_target(${target}_savings COMMAND "${program}" total "${log}" VERBATIM)
  add_dependencies(${target}_savings ${target})
endfunction()

function(_constpack_add_link_launcher target program options)
  set(log "${CMAKE_CURRENT_BINARY_DIR}/${target}.constpack-link.log")
  foreach(property C_LINKER_LAUNCHER CXX_LINKER_LAUNCHER)
    get_property(earlier TARGET ${target} PROPERTY ${property})
    set_property(TARGET ${target} PROPERTY ${property}
                 "${program}" launch --at-link "--log=${log}" ${options} ${earlier})
  endforeach()
  _constpack_add_savings(${target} "${program}" "${log}")
endfunction()

# Has the C files of the target, and of every library of the project that it links, carry snapshots.
function(_constpack_add_snapshots target program)
  set(waiting ${target})
  set(seen "")
  while(waiting)
    list(POP_FRONT waiting name)
    if(NOT TARGET "${name}" OR name IN_LIST seen)
      continue()
    endif()
    list(APPEND seen ${name})
    get_property(aliased TARGET ${name} PROPERTY ALIASED_TARGET)
    if(aliased)
      list(APPEND waiting ${aliased})
      continue()
    endif()
    # Generator expressions are not evaluated yet, so every name in them counts.
    foreach(property LINK_LIBRARIES INTERFACE_LINK_LIBRARIES SOURCES INTERFACE_SOURCES)
      get_property(value TARGET ${name} PROPERTY ${property})
      if(property MATCHES SOURCES)
        list(FILTER value INCLUDE REGEX TARGET_OBJECTS)
      endif()
      string(REGEX MATCHALL "[A-Za-z0-9_.+-]+(::[A-Za-z0-9_.+-]+)*" names "${value}")
      list(APPEND waiting ${names})
    endforeach()
    get_property(type TARGET ${name} PROPERTY TYPE)
    get_property(is_imported TARGET ${name} PROPERTY IMPORTED)
    get_property(earlier TARGET ${name} PROPERTY C_COMPILER_LAUNCHER)
    if((name STREQUAL target OR type MATCHES "^(STATIC|OBJECT)_LIBRARY$")
       AND NOT is_imported AND NOT "--at-link" IN_LIST earlier)
      set_property(TARGET ${name} PROPERTY C_COMPILER_LAUNCHER
                   "${program}" launch --at-link ${earlier})
      # Makefiles recompile when a flag changes, but not when the launcher does.
      set_property(TARGET ${name} APPEND PROPERTY COMPILE_DEFINITIONS
                   $<$<COMPILE_LANGUAGE:C>:CONSTPACK_AT_LINK>)
    endif()
  endwhile()
endfunction()

# A twin of the target that is never built. It puts the commands for the original sources into
# compile_commands.json, so that constpack gets exactly the flags that CMake would use.
function(_constpack_add_twin target twin sources)
  add_library(${twin} OBJECT EXCLUDE_FROM_ALL ${sources})
  foreach(property COMPILE_DEFINITIONS COMPILE_FEATURES COMPILE_OPTIONS INCLUDE_DIRECTORIES)
    set_property(TARGET ${twin} PROPERTY ${property} "$<TARGET_PROPERTY:${target},${property}>")
  endforeach()
  # The link libraries tell which folders hold system headers.
  foreach(property C_EXTENSIONS C_STANDARD C_STANDARD_REQUIRED C_VISIBILITY_PRESET COMPILE_FLAGS
                   LINK_LIBRARIES POSITION_INDEPENDENT_CODE PRECOMPILE_HEADERS)
    get_property(value TARGET ${target} PROPERTY ${property})
    if(NOT "${value}" STREQUAL "")
      set_property(TARGET ${twin} PROPERTY ${property} "${value}")
    endif()
  endforeach()
  set_target_properties(${twin} PROPERTIES EXPORT_COMPILE_COMMANDS ON UNITY_BUILD OFF)
endfunction()

# Where `constpack rewrite` puts `source`, and the flags with which that copy compiles.
function(_constpack_declare_copy source folder result)
  get_filename_component(beside "${source}" DIRECTORY)
  get_filename_component(name "${source}" NAME)
  file(REAL_PATH "${beside}" real_beside)
  file(REAL_PATH "${CMAKE_CURRENT_SOURCE_DIR}" real_home)
  file(RELATIVE_PATH place "${real_home}" "${real_beside}/${name}")
  string(REPLACE "../" "__/" place "${place}")
  set(copy "${folder}/${place}")
  foreach(property COMPILE_DEFINITIONS COMPILE_FLAGS COMPILE_OPTIONS INCLUDE_DIRECTORIES)
    get_property(value SOURCE "${source}" PROPERTY ${property})
    set_property(SOURCE "${copy}" PROPERTY ${property} ${value})
  endforeach()
  set_property(SOURCE "${copy}" APPEND PROPERTY COMPILE_OPTIONS "-iquote${beside}")
  # A copy that is unchanged has no #line to keep its __FILE__.
  if(CMAKE_C_COMPILER_VERSION VERSION_GREATER_EQUAL 10)
    set_property(SOURCE "${copy}" APPEND PROPERTY COMPILE_OPTIONS
                 "-ffile-prefix-map=${copy}=${source}")
  endif()
  set(${result} "${copy}" PARENT_SCOPE)
endfunction()

function(_constpack_add_rewrite target program options)
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${target}.constpack")
  get_target_property(listed ${target} SOURCES)
  foreach(entry IN LISTS listed)
    if(entry MATCHES "\\$<" AND NOT entry MATCHES "^\\$<TARGET_OBJECTS:")
      message(FATAL_ERROR "constpack_target: WHOLE_PROGRAM cannot see through ${entry}")
    endif()
    get_property(is_header SOURCE "${entry}" PROPERTY HEADER_FILE_ONLY)
    if(NOT entry MATCHES "\\.c$" OR is_header)
      list(APPEND others "${entry}")
      continue()
    endif()
    get_property(source SOURCE "${entry}" PROPERTY LOCATION)
    _constpack_declare_copy("${source}" "${folder}" copy)
    list(APPEND sources "${source}")
    list(APPEND copies "${copy}")
  endforeach()
  if(NOT sources)
    message(FATAL_ERROR "constpack_target: ${target} has no C sources")
  endif()

  set(twin ${target}_constpack_inputs)
  _constpack_add_twin(${target} ${twin} "${sources}")
  set(headers ${others})
  list(FILTER headers INCLUDE REGEX "\\.(h|inc)$")
  foreach(header IN LISTS headers)
    get_property(location SOURCE "${header}" PROPERTY LOCATION)
    list(APPEND sources_and_headers "${location}")
  endforeach()
  list(APPEND sources_and_headers ${sources})
  add_custom_command(
    OUTPUT "${folder}.d" ${copies}
    COMMAND "${program}" rewrite --whole-program -p "${CMAKE_BINARY_DIR}"
            "--objects=*CMakeFiles/${twin}.dir/*" -o "${folder}" "--depfile=${folder}.d" ${options}
    DEPENDS ${sources_and_headers} "${program}" "${CMAKE_BINARY_DIR}/compile_commands.json"
    DEPFILE "${folder}.d"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    COMMENT "Packing the tables of ${target}"
    VERBATIM)
  set_property(TARGET ${target} PROPERTY SOURCES ${others} ${copies})
endfunction()
