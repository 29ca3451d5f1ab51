hedge_add_stage(documents
  USES hedgec_value_analysis hedgec_tables
  SOURCES
    document.cpp
    generator.cpp
    judge.cpp
    outline.cpp
    places.cpp
    readings.cpp
    repair_identities.cpp
    texts.cpp
    views.cpp
)
