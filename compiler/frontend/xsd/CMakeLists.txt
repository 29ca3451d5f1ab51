hedge_add_stage(xsd
  USES hedgec_assertions hedgec_grammar hedgec_source
  SOURCES
    check/check_attribution.cpp
    check/check_declarations.cpp
    check/check_derivations.cpp
    check/child_sequences.cpp
    check/content_inclusion.cpp
    check/particle_restriction.cpp
    lower/lower.cpp
    lower/lower_alternatives.cpp
    lower/lower_attributes.cpp
    lower/lower_content.cpp
    lower/lower_wildcards.cpp
    lower/precedence.cpp
    lower/precedence_in_all.cpp
    lower/precedence_with_counts.cpp
    models/content_model.cpp
    models/model_automaton.cpp
    read_xsd.cpp
    resolve/builtins.cpp
    resolve/components.cpp
    resolve/resolve.cpp
    resolve/resolve_attributes.cpp
    resolve/resolve_complex_types.cpp
    resolve/resolve_elements.cpp
    resolve/resolve_redefinitions.cpp
    resolve/resolve_simple_types.cpp
    resolve/resolve_tests.cpp
    resolve/resolve_wildcards.cpp
    syntax/compose.cpp
    syntax/conditions.cpp
    syntax/errors.cpp
    syntax/identity_paths.cpp
    syntax/lexical.cpp
    syntax/representation.cpp
    syntax/syntax.cpp
    syntax/syntax_rules.cpp
)

set(xml_schema ${PROJECT_SOURCE_DIR}/schemas/xml.xsd)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${xml_schema})
file(READ ${xml_schema} HEDGE_XML_SCHEMA)
configure_file(syntax/builtin_schemas.h.in
  generated/compiler/frontend/xsd/syntax/builtin_schemas.h @ONLY)
target_include_directories(hedgec_xsd PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
