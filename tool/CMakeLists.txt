pkg_check_modules(needed REQUIRED IMPORTED_TARGET jansson libelf libsodium libzstd)
set(libraries PkgConfig::needed)

# `launch` starts once for every file of a build, and each shared library slows that down.
option(CONSTPACK_STATIC_LIBRARIES "Link the libraries statically if they allow it" ON)
foreach(name ${needed_STATIC_LIBRARIES})
  find_library(archive_of_${name} lib${name}.a HINTS ${needed_STATIC_LIBRARY_DIRS} NO_CACHE)
  list(APPEND archives ${archive_of_${name}})
endforeach()
if(CONSTPACK_STATIC_LIBRARIES AND NOT archives MATCHES NOTFOUND)
  set(libraries ${archives})
endif()

# libclang is loaded on first use, so that `launch` pays for it only on files with tables.
set(CONSTPACK_LLVM "" CACHE PATH "Prefix of the LLVM whose libclang to use (17 or later)")
set(llvm_prefixes ${CONSTPACK_LLVM})
foreach(version 19 22 21 20 18 17)
  list(APPEND llvm_prefixes /usr/lib/llvm-${version})
endforeach()
find_path(libclang_include clang-c/Index.h HINTS ${llvm_prefixes} PATH_SUFFIXES include
          NO_CACHE REQUIRED)
find_library(libclang clang HINTS ${libclang_include}/../lib NO_CACHE REQUIRED)
file(REAL_PATH ${libclang} libclang_file)

# So is libdw, which only `estimate` needs.
find_path(libdw_include elfutils/libdw.h NO_CACHE REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS */*.c)
add_library(constpack_tool STATIC ${sources} $<TARGET_OBJECTS:constpack_rewrite>
            $<TARGET_OBJECTS:constpack_support>)
target_include_directories(constpack_tool SYSTEM PUBLIC ${libclang_include} ${libdw_include}
                           ${needed_INCLUDE_DIRS})
target_compile_definitions(constpack_tool PUBLIC CONSTPACK_VERSION="${PROJECT_VERSION}"
                           PRIVATE CONSTPACK_LIBCLANG="${libclang_file}")
target_link_libraries(constpack_tool PUBLIC constpack_core ${libraries} ${CMAKE_DL_LIBS})

add_executable(constpack main.c)
target_link_libraries(constpack PRIVATE constpack_tool)
set_target_properties(constpack PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_subdirectory(package)
