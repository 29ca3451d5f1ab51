# The tests' own code takes longer to optimize than to run.
add_compile_options($<$<CONFIG:Release>:-O0>)

if(HEDGE_SANITIZED_TESTS)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize=vptr -fno-sanitize-recover=all)
  get_target_property(runtime_sources hedge_runtime SOURCES)
  add_library(sanitized_runtime OBJECT)
  set_target_properties(sanitized_runtime PROPERTIES UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS runtime_sources)
    cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY ${PROJECT_SOURCE_DIR}/runtime)
    target_sources(sanitized_runtime PRIVATE ${source})
    get_property(group SOURCE ${source} TARGET_DIRECTORY hedge_runtime PROPERTY UNITY_GROUP)
    if(group)
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
    endif()
  endforeach()
  # That writes the sources which are generated.
  add_dependencies(sanitized_runtime hedge_runtime)
  target_include_directories(sanitized_runtime PRIVATE
    $<TARGET_PROPERTY:hedge_runtime,INCLUDE_DIRECTORIES>)
  target_compile_options(sanitized_runtime PRIVATE -O1 -g1 -fno-exceptions -fno-rtti ${sanitizers})
  target_link_options(sanitized_runtime INTERFACE ${sanitizers})
endif()

# Each folder of unit/ is one program, named after it.
function(hedge_add_unit_tests name)
  cmake_parse_arguments(PARSE_ARGV 1 tests "" "" "USES;SOURCES")
  add_executable(${name}_tests ${tests_SOURCES})
  target_link_libraries(${name}_tests PRIVATE ${tests_USES} GTest::gtest_main)
  target_compile_options(${name}_tests PRIVATE -fno-rtti)
  set_target_properties(${name}_tests PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test/unit)
  add_test(NAME ${name} COMMAND ${name}_tests --gtest_brief=1)
  if(HEDGE_SANITIZED_TESTS)
    # The sanitized objects come first, so the linker takes nothing from the runtime's library.
    add_executable(${name}_sanitized_tests $<TARGET_OBJECTS:${name}_tests>)
    target_link_libraries(${name}_sanitized_tests PRIVATE
      sanitized_runtime ${tests_USES} GTest::gtest_main)
    add_dependencies(${name}_sanitized_tests ${name}_tests)
    set_target_properties(${name}_sanitized_tests PROPERTIES
      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test/unit)
    add_test(NAME ${name}_sanitized COMMAND ${name}_sanitized_tests --gtest_brief=1)
  endif()
endfunction()

if(HEDGE_ARCHIVE_FOLDER)
  add_subdirectory(cross)
  return()
endif()

hedge_require(GTest libgtest-dev)

add_test(NAME lit
  COMMAND ${PROJECT_SOURCE_DIR}/scripts/lit --param build=${PROJECT_BINARY_DIR}
    --param sanitized=$<BOOL:${HEDGE_SANITIZED_TESTS}>
    ${CMAKE_CURRENT_SOURCE_DIR})

add_subdirectory(fuzz)
add_subdirectory(unit/reader)
add_subdirectory(unit/values)
add_subdirectory(unit/analysis)
add_subdirectory(unit/load)
add_subdirectory(unit/properties)
