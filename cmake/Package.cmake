# What other projects see of this one: the same targets and function whether they add it as a
# subdirectory or find it installed, the installation, and the Debian package.

add_executable(Hedge::hedgec ALIAS hedgec)

# The archive is named as a file, so that a C project links it without a C++ compiler's help, and
# sees the public headers alone.
add_library(hedge_public INTERFACE)
add_library(Hedge::hedge ALIAS hedge_public)
target_include_directories(hedge_public INTERFACE ${PROJECT_SOURCE_DIR}/runtime/include)
target_link_libraries(hedge_public INTERFACE $<TARGET_FILE:hedge_runtime>)
add_dependencies(hedge_public hedge_runtime)

include(${CMAKE_CURRENT_LIST_DIR}/HedgeValidator.cmake)

option(HEDGE_INSTALL "Install hedgec and its runtime" ${PROJECT_IS_TOP_LEVEL})
if(NOT HEDGE_INSTALL)
  return()
endif()

include(CMakePackageConfigHelpers)
write_basic_package_version_file(HedgeConfigVersion.cmake COMPATIBILITY SameMinorVersion)
configure_file(${CMAKE_CURRENT_LIST_DIR}/hedge.pc.in hedge.pc @ONLY)

# hedgec finds its runtime and its code generator from its own place, so these folders are fixed.
install(TARGETS hedgec DESTINATION bin)
install(TARGETS hedge_runtime hedge_cli DESTINATION lib)
install(DIRECTORY runtime/include/hedge DESTINATION include)
install(FILES ${PROJECT_BINARY_DIR}/hedge.pc DESTINATION lib/pkgconfig)
install(FILES cmake/HedgeConfig.cmake cmake/HedgeValidator.cmake
  ${PROJECT_BINARY_DIR}/HedgeConfigVersion.cmake DESTINATION lib/cmake/Hedge)
install(FILES docs/hedgec.1 DESTINATION share/man/man1)
install(FILES scripts/completion/hedgec.bash DESTINATION share/bash-completion/completions
  RENAME hedgec)
install(FILES scripts/completion/_hedgec DESTINATION share/zsh/vendor-completions)
install(FILES README.md DESTINATION share/doc/hedgec)
install(FILES LICENSE DESTINATION share/doc/hedgec RENAME copyright)
install(DIRECTORY docs DESTINATION share/doc/hedgec PATTERN hedgec.1 EXCLUDE)
install(DIRECTORY schemas/examples DESTINATION share/doc/hedgec)

if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME hedgec)
set(CPACK_PACKAGE_CONTACT "The hedgec project" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "compiler from XML schemas to native validators")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "hedgec validates XML against XML Schema, RELAX NG and DTDs, and compiles a\n\
schema to a program or a library that needs only the C library.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION text)
set(CPACK_STRIP_FILES ON)
# Libraries are read from the binaries. `hedgec compile` also runs the C compiler, to link.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gcc | c-compiler, libc6-dev | libc-dev, binutils, zlib1g")
# These two are loaded when a file is packed, so no scan of the program finds them.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libarchive13")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake (>= 3.20), pkgconf, libpugixml-dev")
include(CPack)
