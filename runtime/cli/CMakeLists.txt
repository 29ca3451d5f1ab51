# The command line that hedgec and compiled programs share. Like the runtime it needs libc alone,
# but it prints and starts threads, so it is kept out of the archive that libraries link.
add_library(hedge_cli STATIC
  batch/batch.cpp
  batch/cores.cpp
  batch/excerpt_finder.cpp
  batch/printer.cpp
  batch/progress.cpp
  batch/scheduler.cpp
  batch/shared_archive.cpp
  batch/validator_main.cpp
  batch/worker.cpp
  batch/worker_document.cpp
  documents.cpp
  input/archive_source.cpp
  input/file_filter.cpp
  input/gzip_source.cpp
  input/packing.cpp
  input/source.cpp
  input/unpacker.cpp
  options.cpp
  records/journal.cpp
  records/output_file.cpp
  records/record_splitter.cpp
  records/spool_reader.cpp
  report_data.cpp
  report_sarif.cpp
  report_svrl.cpp
  report_text.cpp
  summary.cpp
  text.cpp
)
# Only their headers are needed: the libraries are loaded when a file is packed.
hedge_require_header(archive.h libarchive-dev LIBARCHIVE_INCLUDE_DIR)
hedge_require_header(zlib.h zlib1g-dev ZLIB_HEADER_DIR)
target_include_directories(hedge_cli SYSTEM PRIVATE ${LIBARCHIVE_INCLUDE_DIR} ${ZLIB_HEADER_DIR})
target_link_libraries(hedge_cli PUBLIC hedge_runtime)
target_compile_options(hedge_cli PRIVATE $<TARGET_PROPERTY:hedge_runtime,COMPILE_OPTIONS>)
target_compile_definitions(hedge_cli PRIVATE HEDGE_VERSION="${PROJECT_VERSION}")
set_target_properties(hedge_cli PROPERTIES ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
