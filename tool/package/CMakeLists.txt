# Installing, the package for find_package(constpack), and the .deb.
include(CMakePackageConfigHelpers)

# The package also works from the build folder, given -Dconstpack_DIR=build.
set(package_folder ${CMAKE_INSTALL_DATADIR}/cmake/constpack)
set(package_files ${PROJECT_BINARY_DIR}/constpack-config.cmake
                  ${PROJECT_BINARY_DIR}/constpack-config-version.cmake)
configure_file(constpack-config.cmake ${PROJECT_BINARY_DIR} COPYONLY)
write_basic_package_version_file(${PROJECT_BINARY_DIR}/constpack-config-version.cmake
                                 COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
export(TARGETS constpack constpack_core NAMESPACE constpack::
       FILE ${PROJECT_BINARY_DIR}/constpack-targets.cmake)

install(TARGETS constpack constpack_core EXPORT constpack-targets)
install(FILES ${PROJECT_SOURCE_DIR}/core/constpack.h TYPE INCLUDE)
install(EXPORT constpack-targets NAMESPACE constpack:: DESTINATION ${package_folder})
install(FILES ${package_files} DESTINATION ${package_folder})
install(FILES ${PROJECT_SOURCE_DIR}/docs/constpack.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC RENAME copyright)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ TYPE DOC FILES_MATCHING PATTERN *.md)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The constpack maintainers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Finds the constant arrays of a C program, packs them into smaller pools\nand rewrites the reads. It works as a compiler prefix or on sources.")
# libclang and libdw are loaded at run time, where dpkg-shlibdeps cannot see them.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS libdw1)
if(libclang_file MATCHES "libclang-([0-9]+)")
  set(CPACK_DEBIAN_PACKAGE_DEPENDS libclang1-${CMAKE_MATCH_1})
endif()
set(CPACK_OUTPUT_CONFIG_FILE ${PROJECT_BINARY_DIR}/CPackConfig.cmake)
include(CPack)
