# The hedgec program.
set(Boost_USE_STATIC_LIBS ${HEDGE_STATIC_DEPENDENCIES})
hedge_require(Boost libboost-program-options-dev 1.74 CONFIG COMPONENTS program_options)
hedge_require(Threads libc6-dev)
hedge_require(ZLIB zlib1g-dev)

# Boost needs the type information that the stages do without.
add_library(hedgec_arguments STATIC arguments.cpp)
target_link_libraries(hedgec_arguments PUBLIC hedge_cli PRIVATE Boost::program_options)
set_target_properties(hedgec_arguments PROPERTIES OPTIMIZE_DEPENDENCIES ON)

add_executable(hedgec
  analysis_options.cpp
  cache.cpp
  cached_schema.cpp
  catalogs.cpp
  check_command.cpp
  combine_command.cpp
  compile_command.cpp
  compiled_schema.cpp
  console.cpp
  diff_command.cpp
  engine_choice.cpp
  gzip_input.cpp
  inspect_command.cpp
  language.cpp
  large_stack.cpp
  linker.cpp
  main.cpp
  named_schemas.cpp
  output_files.cpp
  sample_command.cpp
  schema.cpp
  schema_hints.cpp
  schema_shelf.cpp
  validate_command.cpp
  validation_job.cpp
  xmllint.cpp
)
target_link_libraries(hedgec PRIVATE
  hedgec_arguments hedgec_xsd hedgec_relaxng hedgec_dtd hedgec_trees hedgec_analysis hedgec_codegen
  Threads::Threads ZLIB::ZLIB)
hedge_use_precompiled_headers(hedgec)
target_link_options(hedgec PRIVATE LINKER:--as-needed LINKER:--gc-sections)
if(HEDGE_STATIC_DEPENDENCIES)
  target_link_options(hedgec PRIVATE -static-libstdc++ -static-libgcc LINKER:--exclude-libs,ALL)
endif()
