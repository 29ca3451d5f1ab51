# The command line that hedgec and compiled programs share. Like the runtime it needs libc alone,
# but it prints and starts threads, so it is kept out of the archive that libraries link.
add_library(hedge_cli STATIC
  batch.cpp
  documents.cpp
  excerpt_finder.cpp
  options.cpp
  printer.cpp
  progress.cpp
  report_data.cpp
  report_text.cpp
  text.cpp
  validator_main.cpp
)
target_link_libraries(hedge_cli PUBLIC hedge_runtime)
target_compile_options(hedge_cli PRIVATE $<TARGET_PROPERTY:hedge_runtime,COMPILE_OPTIONS>)
target_compile_definitions(hedge_cli PRIVATE HEDGE_VERSION="${PROJECT_VERSION}")
set_target_properties(hedge_cli PROPERTIES ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
