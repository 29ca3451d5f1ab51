cmake_minimum_required(VERSION 3.25)
project(Hedge VERSION 0.1.0 LANGUAGES C CXX)

option(HEDGE_WERROR "Treat warnings as errors" OFF)
option(HEDGE_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

add_compile_options(-Wall -Wextra $<$<BOOL:${HEDGE_WERROR}>:-Werror>)

add_subdirectory(runtime)
add_subdirectory(compiler)
if(HEDGE_TESTS)
  add_subdirectory(test)
endif()
