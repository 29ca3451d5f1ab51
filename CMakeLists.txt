cmake_minimum_required(VERSION 3.25)
project(Hedge VERSION 0.1.0 LANGUAGES C CXX)

option(HEDGE_WERROR "Treat warnings as errors" OFF)
option(HEDGE_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(HEDGE_SANITIZED_TESTS "Run the unit tests again, on a runtime with ASan and UBSan" OFF)
option(HEDGE_FUZZ "Instrument everything for libFuzzer, ASan and UBSan (needs Clang)" OFF)
option(HEDGE_STATIC_DEPENDENCIES "Link libraries into hedgec, which then starts sooner" ON)
string(COMPARE EQUAL "${CMAKE_CXX_COMPILER_ID}" GNU is_gcc)
option(HEDGE_PRECOMPILE "Precompile the headers that the compiler's stages share" ${is_gcc})

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
# -O3 makes the build longer, and the programs no faster.
string(REPLACE -O3 -O2 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# Files are compiled several at a time, since most of the time for one goes into the templates that
# they share. So a file's own names must be distinct within its folder.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()

add_compile_options(-Wall -Wextra $<$<BOOL:${HEDGE_WERROR}>:-Werror>)
# GCC takes a source file that is compiled with others for a header.
add_compile_options($<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-subobject-linkage>)
# Inside a project that has no build type, a validator must still be fast.
add_compile_options($<$<CONFIG:>:-O2>)
if(HEDGE_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link,address,undefined -fno-sanitize=vptr
    -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

include(cmake/Dependencies.cmake)
if(CMAKE_SYSTEM_PROCESSOR AND NOT CMAKE_SYSTEM_PROCESSOR STREQUAL CMAKE_HOST_SYSTEM_PROCESSOR
    AND NOT HEDGE_ARCHIVE_FOLDER)
  message(FATAL_ERROR "hedgec runs during the build, so it cannot be part of a build for another "
    "machine. Install it for this one, and use find_package(Hedge); see docs/other-machines.md.")
endif()
add_subdirectory(runtime)
# A build for another machine is one of cmake/CrossRuntimes.cmake, and has only the runtime.
if(HEDGE_ARCHIVE_FOLDER)
  set_target_properties(hedge_runtime hedge_cli PROPERTIES
    ARCHIVE_OUTPUT_DIRECTORY ${HEDGE_ARCHIVE_FOLDER})
else()
  add_subdirectory(compiler)
  if(PROJECT_IS_TOP_LEVEL)
    add_subdirectory(python)
  endif()
  include(cmake/Package.cmake)
  include(cmake/CrossRuntimes.cmake)
endif()
if(HEDGE_TESTS)
  enable_testing()
  add_subdirectory(test)
endif()
