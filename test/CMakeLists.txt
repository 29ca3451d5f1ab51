find_package(GTest REQUIRED)

add_test(NAME lit
  COMMAND ${PROJECT_SOURCE_DIR}/scripts/lit --param build=${PROJECT_BINARY_DIR}
    --param sanitized=$<BOOL:${HEDGE_SANITIZED_TESTS}>
    ${CMAKE_CURRENT_SOURCE_DIR})

# The tests' own code takes longer to optimize than to run.
add_compile_options($<$<CONFIG:Release>:-O0>)

if(HEDGE_SANITIZED_TESTS)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize=vptr -fno-sanitize-recover=all)
  get_target_property(runtime_sources hedge_runtime SOURCES)
  list(FILTER runtime_sources EXCLUDE REGEX /cli/)
  add_library(sanitized_runtime OBJECT ${runtime_sources})
  target_include_directories(sanitized_runtime PRIVATE
    $<TARGET_PROPERTY:hedge_runtime,INCLUDE_DIRECTORIES>)
  target_compile_options(sanitized_runtime PRIVATE -O1 -g1 -fno-exceptions -fno-rtti ${sanitizers})
  target_link_options(sanitized_runtime INTERFACE ${sanitizers})
endif()

# Each folder of unit/ is one program, named after it.
function(hedge_add_unit_tests name)
  file(GLOB sources CONFIGURE_DEPENDS unit/${name}/*.cpp)
  if(NOT sources)
    return()
  endif()
  add_executable(${name}_tests ${sources})
  target_link_libraries(${name}_tests PRIVATE ${ARGN} GTest::gtest_main)
  target_compile_options(${name}_tests PRIVATE -fno-rtti)
  set_target_properties(${name}_tests PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test/unit)
  add_test(NAME ${name} COMMAND ${name}_tests --gtest_brief=1)
  if(HEDGE_SANITIZED_TESTS)
    # The sanitized objects come first, so the linker takes nothing from the runtime's library.
    add_executable(${name}_sanitized_tests $<TARGET_OBJECTS:${name}_tests>)
    target_link_libraries(${name}_sanitized_tests PRIVATE
      sanitized_runtime ${ARGN} GTest::gtest_main)
    add_dependencies(${name}_sanitized_tests ${name}_tests)
    set_target_properties(${name}_sanitized_tests PROPERTIES
      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test/unit)
    add_test(NAME ${name}_sanitized COMMAND ${name}_sanitized_tests --gtest_brief=1)
  endif()
endfunction()

add_subdirectory(fuzz)

# The reader's tests count its allocations, and make them fail.
hedge_add_unit_tests(reader hedge_runtime -Wl,--wrap=malloc,--wrap=realloc)

hedge_add_unit_tests(values hedgec_values)

hedge_add_unit_tests(automata hedgec_tables)

hedge_add_unit_tests(analysis hedgec_analysis hedgec_trees)

hedge_add_unit_tests(properties hedgec_tables hedgec_codegen)
