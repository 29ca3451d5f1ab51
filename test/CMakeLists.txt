find_package(GTest REQUIRED)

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
endfunction()

hedge_add_unit_tests(reader hedge_runtime)

hedge_add_unit_tests(values hedgec_values)

hedge_add_unit_tests(automata hedgec_tables)

hedge_add_unit_tests(analysis hedgec_analysis hedgec_trees)
