hedge_add_stage(documents
  USES hedgec_value_analysis hedgec_tables
  SOURCES
    derived_grammars.cpp
    document.cpp
    document_validator.cpp
    element_index.cpp
    generator.cpp
    openings.cpp
    places.cpp
    repair_identities.cpp
    text_solver.cpp
)
