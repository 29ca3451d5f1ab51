# scripts/fuzz builds these with libFuzzer. Otherwise they run once on the examples, as tests.
if(HEDGE_FUZZ)
  add_library(fuzz_main INTERFACE)
  target_link_options(fuzz_main INTERFACE -fsanitize=fuzzer)
else()
  add_library(fuzz_main OBJECT replay.cpp)
  target_include_directories(fuzz_main PRIVATE ${PROJECT_SOURCE_DIR})
endif()

add_library(fuzz_pipeline STATIC pipeline.cpp)
target_link_libraries(fuzz_pipeline PUBLIC hedgec_load)

function(hedge_add_fuzzer name)
  cmake_parse_arguments(PARSE_ARGV 1 fuzzer "" "" "LIBRARIES;TEST")
  add_executable(${name}_fuzzer ${name}_fuzzer.cpp)
  target_link_libraries(${name}_fuzzer PRIVATE fuzz_main ${fuzzer_LIBRARIES})
  target_compile_options(${name}_fuzzer PRIVATE -fno-rtti)
  add_test(NAME ${name}_fuzzer COMMAND ${name}_fuzzer ${fuzzer_TEST}
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}/schemas/examples)
endfunction()

hedge_add_fuzzer(reader LIBRARIES hedge_runtime TEST recipes.xml order.xml)
hedge_add_fuzzer(schema LIBRARIES fuzz_pipeline TEST --language=xsd order.xsd)
hedge_add_fuzzer(engines LIBRARIES fuzz_pipeline
  TEST --schema=order.xsd order.xml order-invalid.xml)
hedge_add_fuzzer(rules LIBRARIES fuzz_pipeline TEST order.sch)
hedge_add_fuzzer(transducer LIBRARIES hedgec_transducers hedgec_term_formats
  TEST ${CMAKE_CURRENT_SOURCE_DIR}/Inputs/mirror.tt)
hedge_add_fuzzer(xpath LIBRARIES hedgec_xpath TEST ${CMAKE_CURRENT_SOURCE_DIR}/Inputs/rules.xpath)
if(HEDGE_FUZZ)
  # The runtime is small, and runs for every input. The compiler would take long to optimize.
  target_compile_options(hedge_runtime PRIVATE -O1)
endif()
