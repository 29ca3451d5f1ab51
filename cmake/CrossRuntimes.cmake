# Builds the runtime for other machines too, for `hedgec compile --target`. Each is a build of this
# project with Debian's cross compiler. A target whose compiler is absent is left out.

set(HEDGE_CROSS_TARGETS "aarch64-linux-gnu;x86_64-linux-gnu" CACHE STRING
  "The machines to build a runtime for, where their cross compilers are installed")

include(ExternalProject)
add_custom_target(hedge_cross_runtimes ALL)

function(hedge_add_cross_runtime triple architecture)
  set(tree ${PROJECT_BINARY_DIR}/cross/${triple})
  set(folder ${PROJECT_BINARY_DIR}/lib/hedge/${triple})
  set(archives ${folder}/libhedge.a ${folder}/libhedge_cli.a)
  ExternalProject_Add(hedge_runtime_${architecture}
    SOURCE_DIR ${PROJECT_SOURCE_DIR} PREFIX ${tree} BINARY_DIR ${tree}
    CMAKE_ARGS --log-level=WARNING
      -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=${architecture}
      -DCMAKE_C_COMPILER=${triple}-gcc -DCMAKE_CXX_COMPILER=${triple}-g++
      -DCMAKE_CXX_COMPILER_LAUNCHER=${CMAKE_CXX_COMPILER_LAUNCHER}
      -DHEDGE_WERROR=${HEDGE_WERROR} -DHEDGE_TESTS=${HEDGE_TESTS}
      -DHEDGE_UNICODE_TABLES=${PROJECT_BINARY_DIR}/runtime/unicode_tables.cpp
      -DHEDGE_ARCHIVE_FOLDER=${folder} -DFAST_FLOAT_INCLUDE_DIR=${tree}/include
    # A cross compiler must not see this machine's other headers.
    PATCH_COMMAND ${CMAKE_COMMAND} -E copy_directory
      ${FAST_FLOAT_INCLUDE_DIR}/fast_float ${tree}/include/fast_float
    BUILD_ALWAYS ON BUILD_BYPRODUCTS ${archives} INSTALL_COMMAND ""
    DEPENDS hedge_runtime)
  add_dependencies(hedge_cross_runtimes hedge_runtime_${architecture})
  if(HEDGE_INSTALL)
    install(FILES ${archives} DESTINATION lib/hedge/${triple})
  endif()
endfunction()

foreach(triple IN LISTS HEDGE_CROSS_TARGETS)
  string(REGEX MATCH "^[^-]+" architecture ${triple})
  find_program(HEDGE_${architecture}_CXX ${triple}-g++)
  if(HEDGE_${architecture}_CXX AND NOT architecture STREQUAL CMAKE_HOST_SYSTEM_PROCESSOR)
    hedge_add_cross_runtime(${triple} ${architecture})
  endif()
endforeach()
