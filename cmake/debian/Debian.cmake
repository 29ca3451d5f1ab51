# The Debian package, which `cpack` makes. Tests: test/linking/package.test.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME hedgec)
set(HEDGE_MAINTAINER "The hedgec project <hedgec@example.org>" CACHE STRING
  "The package's maintainer; whoever distributes it should give an address of their own")
set(CPACK_PACKAGE_CONTACT ${HEDGE_MAINTAINER})
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "compiler from XML schemas to native validators")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "hedgec validates XML against XML Schema, RELAX NG, DTDs and Schematron, and\n\
compiles a schema to a program or a library that needs only the C library.\n\
libhedgec loads schemas while a program runs.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION text)
set(CPACK_STRIP_FILES ON)
# Libraries are read from the binaries. `hedgec compile` also runs the C compiler, to link.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gcc | c-compiler, libc6-dev | libc-dev, binutils, zlib1g")
# zlib and libarchive are loaded when a file is packed, so no scan of the program finds them.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libarchive13")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake (>= 3.20), pkgconf, libpugixml-dev")
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA
  ${CMAKE_CURRENT_LIST_DIR}/triggers ${PROJECT_BINARY_DIR}/debian/shlibs)
set(CPACK_PRE_BUILD_SCRIPTS ${PROJECT_BINARY_DIR}/debian/Policy.cmake)
# Repack.cmake does the compressing.
set(CPACK_DEBIAN_COMPRESSION_TYPE none)
set(CPACK_POST_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/Repack.cmake)

file(WRITE ${PROJECT_BINARY_DIR}/debian/shlibs "libhedgec 0 hedgec (>= ${PROJECT_VERSION})\n")
configure_file(${CMAKE_CURRENT_LIST_DIR}/changelog.in debian/changelog @ONLY)
configure_file(${CMAKE_CURRENT_LIST_DIR}/Policy.cmake.in debian/Policy.cmake @ONLY)
include(CPack)
