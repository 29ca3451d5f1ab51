# The hedgec program.
set(Boost_USE_STATIC_LIBS ${HEDGE_STATIC_DEPENDENCIES})
hedge_require(Boost libboost-program-options-dev 1.74 CONFIG COMPONENTS program_options)

# Boost needs the type information that the stages do without.
add_library(hedgec_arguments STATIC arguments.cpp)
target_link_libraries(hedgec_arguments PUBLIC hedge_cli PRIVATE Boost::program_options)
set_target_properties(hedgec_arguments PROPERTIES OPTIMIZE_DEPENDENCIES ON)

add_executable(hedgec
  analysis/analysis_options.cpp
  analysis/check_command.cpp
  analysis/check_migration.cpp
  analysis/combine_command.cpp
  analysis/conversion.cpp
  analysis/diff_command.cpp
  analysis/diff_report.cpp
  analysis/inspect_command.cpp
  analysis/sample_command.cpp
  analysis/term_answers.cpp
  compile/compile_command.cpp
  compile/depfile.cpp
  compile/linker.cpp
  compile/toolchain.cpp
  console.cpp
  main.cpp
  output_files.cpp
  schema.cpp
  signal_guard.cpp
  terms/convert_command.cpp
  terms/transform_command.cpp
  transformations.cpp
  validate/validate_command.cpp
  validate/validation_job.cpp
  xmllint.cpp
  xpath/local_files.cpp
  xpath/xpath_command.cpp
)
target_link_libraries(hedgec PRIVATE hedgec_arguments hedgec_load hedgec_analysis hedgec_xpath)
target_link_libraries(hedgec PRIVATE hedgec_transducers hedgec_migration)
hedge_use_precompiled_headers(hedgec)
target_compile_definitions(hedgec PRIVATE HEDGE_ARCHITECTURE="${CMAKE_HOST_SYSTEM_PROCESSOR}")
target_link_options(hedgec PRIVATE LINKER:--as-needed LINKER:--gc-sections)
if(HEDGE_STATIC_DEPENDENCIES)
  target_link_options(hedgec PRIVATE -static-libstdc++ -static-libgcc LINKER:--exclude-libs,ALL)
endif()
