# What a validator links. It needs libc alone, so that a C program can use it.
add_library(hedge_runtime STATIC)
set_target_properties(hedge_runtime PROPERTIES UNITY_BUILD_MODE GROUP)

# Each part is one object, within which the C++ compiler can inline.
function(hedge_add_runtime_part name)
  target_sources(hedge_runtime PRIVATE ${ARGN})
  set_source_files_properties(${ARGN} PROPERTIES UNITY_GROUP ${name})
endfunction()

hedge_add_runtime_part(reader
  support/message.cpp
  support/spelling.cpp
  support/uri.cpp
  reader/document_decoder.cpp
  reader/dtd/doctype.cpp
  reader/dtd/dtd.cpp
  reader/dtd/dtd_parser.cpp
  reader/dtd/parse_elements.cpp
  reader/dtd/parse_entities.cpp
  reader/dtd_effects.cpp
  reader/encoding/converter.cpp
  reader/encoding/declaration.cpp
  reader/encoding/decoder.cpp
  reader/encoding/names.cpp
  reader/encoding/transcode.cpp
  reader/encoding/version_1_1.cpp
  reader/open_elements.cpp
  reader/parse_content.cpp
  reader/parse_prolog.cpp
  reader/reader.cpp
  reader/scanner/cursor.cpp
  reader/scanner/entities.cpp
  reader/scanner/entity.cpp
  reader/scanner/faults.cpp
  reader/scanner/files.cpp
  reader/scanner/scanner.cpp
  reader/start_tag_reader.cpp
  reader/text/arena.cpp
  reader/text/input.cpp
  reader/text/lines.cpp
)
hedge_add_runtime_part(xinclude
  xinclude/expanded_text.cpp
  xinclude/expander.cpp
  xinclude/include_resource.cpp
  xinclude/includer.cpp
  xinclude/inherited.cpp
  xinclude/pointer.cpp
  xinclude/source_map.cpp
  xinclude/text_inclusion.cpp
  xinclude/write_expansion.cpp
)
hedge_add_runtime_part(values
  values/calendar.cpp
  values/numbers.cpp
  values/regex_threads.cpp
  values/text_scans.cpp
  values/value_causes.cpp
  values/value_checker.cpp
  values/value_keys.cpp
  values/value_pieces.cpp
  values/value_problems.cpp
  values/words.cpp
)
hedge_add_runtime_part(identity
  identity/id_table.cpp
  identity/identity.cpp
  identity/identity_errors.cpp
  identity/key_set.cpp
  identity/scopes.cpp
  identity/targets.cpp
)
hedge_add_runtime_part(diagnostics
  diagnostics/attribute_errors.cpp
  diagnostics/content_errors.cpp
  diagnostics/definitions.cpp
  diagnostics/error_log.cpp
  diagnostics/expected.cpp
  diagnostics/repairs.cpp
  diagnostics/reporter.cpp
  diagnostics/routes.cpp
  diagnostics/type_errors.cpp
  diagnostics/value_errors.cpp
  diagnostics/xsi_slips.cpp
)
hedge_add_runtime_part(engine
  format/tables.cpp
  observers/observers.cpp
  automaton/element_stack.cpp
  automaton/held_text.cpp
  automaton/tag_matcher.cpp
  automaton/thread_sets.cpp
  engine/announcer.cpp
  engine/candidates.cpp
  engine/engine_parts.cpp
  engine/recovery.cpp
  engine/steps.cpp
  engine/table_engine.cpp
  native/announcer.cpp
  native/name_cache.cpp
  native/plain_tag.cpp
  native/rare_forms.cpp
  native/runner.cpp
  api/c_api.cpp
  api/callbacks.cpp
  api/extensions.cpp
  api/root_names.cpp
  api/typed_events.cpp
  api/typed_values.cpp
  api/validator.cpp
)
hedge_add_runtime_part(regex
  regex/matcher.cpp
  regex/program.cpp
  regex/range_stack.cpp
  regex/syntax.cpp
  unicode/unicode.cpp
)
hedge_add_runtime_part(formatting
  formatting/format_moment.cpp
  formatting/format_number.cpp
  formatting/ietf_date.cpp
  formatting/json.cpp
  formatting/numerals.cpp
)
hedge_add_runtime_part(assertions
  assertions/checker.cpp
  assertions/held_nodes.cpp
  assertions/test_runner.cpp
)
hedge_add_runtime_part(tree
  tree/builder.cpp
  tree/read_tree.cpp
  tree/tree.cpp
)
hedge_add_runtime_part(xpath
  xpath/format/program.cpp
  xpath/format/types.cpp
  xpath/items/atomics.cpp
  xpath/items/casts.cpp
  xpath/items/dates.cpp
  xpath/items/long_decimals.cpp
  xpath/items/maps.cpp
  xpath/items/nodes.cpp
  xpath/items/number_texts.cpp
  xpath/items/numbers.cpp
  xpath/items/workspace.cpp
  xpath/evaluator/axes.cpp
  xpath/evaluator/caches.cpp
  xpath/evaluator/calls.cpp
  xpath/evaluator/control.cpp
  xpath/evaluator/dispatch.cpp
  xpath/evaluator/evaluator.cpp
  xpath/evaluator/indexes.cpp
  xpath/evaluator/operators.cpp
  xpath/evaluator/screen.cpp
  xpath/evaluator/sequence_types.cpp
  xpath/evaluator/sequences.cpp
  xpath/library/container_functions.cpp
  xpath/library/date_functions.cpp
  xpath/library/deep_equal.cpp
  xpath/library/environment_functions.cpp
  xpath/library/node_functions.cpp
  xpath/library/number_functions.cpp
  xpath/library/sequence_functions.cpp
  xpath/library/string_functions.cpp
  xpath/library/table.cpp
)
hedge_add_runtime_part(xpath_text
  xpath/text/missing.cpp
)
include(unicode/Tables.cmake)
hedge_add_runtime_part(context_free
  context_free/membership.cpp
  context_free/solver.cpp
  context_free/subtrees.cpp
)

hedge_require_header(fast_float/fast_float.h libfast-float-dev FAST_FLOAT_INCLUDE_DIR)
target_include_directories(hedge_runtime SYSTEM PRIVATE ${FAST_FLOAT_INCLUDE_DIR})
target_include_directories(hedge_runtime PUBLIC ${PROJECT_SOURCE_DIR} include)
target_compile_options(hedge_runtime PRIVATE
  -fno-exceptions -fno-rtti -fno-threadsafe-statics -ffunction-sections -fdata-sections)
set_target_properties(hedge_runtime PROPERTIES
  OUTPUT_NAME hedge ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

add_subdirectory(cli)
