hedge_require(Threads libc6-dev)

hedge_add_stage(load
  USES hedgec_xsd hedgec_relaxng hedgec_dtd hedgec_trees hedgec_tables hedgec_codegen
    hedgec_schematron hedgec_term_formats hedgec_context_free Threads::Threads
  SOURCES
    cache.cpp
    cached_schema.cpp
    catalogs.cpp
    compiled_schema.cpp
    engine_choice.cpp
    language.cpp
    large_stack.cpp
    loader.cpp
    named/named_schemas.cpp
    named/schema_hints.cpp
    named/schema_store.cpp
    notice.cpp
    rule_sets.cpp
    schema.cpp
)
