# What other projects see of this one: the same targets and function whether they add it as a
# subdirectory or find it installed, and the installation.

add_executable(Hedge::hedgec ALIAS hedgec)
add_library(Hedge::compiler ALIAS hedgec_library)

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
configure_file(${CMAKE_CURRENT_LIST_DIR}/hedgec.pc.in hedgec.pc @ONLY)
include(${CMAKE_CURRENT_LIST_DIR}/Notices.cmake)

# hedgec finds its runtime and its code generator from its own place, so these folders are fixed.
install(TARGETS hedgec DESTINATION bin)
install(TARGETS hedge_runtime hedge_cli hedgec_library DESTINATION lib)
install(DIRECTORY runtime/include/hedge compiler/library/include/hedge DESTINATION include)
install(FILES ${PROJECT_BINARY_DIR}/hedge.pc ${PROJECT_BINARY_DIR}/hedgec.pc
  DESTINATION lib/pkgconfig)
install(FILES cmake/HedgeConfig.cmake cmake/HedgeValidator.cmake
  ${PROJECT_BINARY_DIR}/HedgeConfigVersion.cmake DESTINATION lib/cmake/Hedge)
install(FILES docs/hedgec.1 DESTINATION share/man/man1)
install(FILES scripts/completion/hedgec.bash DESTINATION share/bash-completion/completions
  RENAME hedgec)
install(FILES scripts/completion/_hedgec DESTINATION share/zsh/vendor-completions)
install(FILES README.md LICENSE ${PROJECT_BINARY_DIR}/copyright DESTINATION share/doc/hedgec)
install(DIRECTORY docs DESTINATION share/doc/hedgec PATTERN hedgec.1 EXCLUDE)
install(DIRECTORY schemas/examples DESTINATION share/doc/hedgec)

if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()

include(${CMAKE_CURRENT_LIST_DIR}/debian/Debian.cmake)
