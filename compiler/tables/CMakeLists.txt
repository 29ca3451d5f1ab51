hedge_add_stage(tables
  USES hedgec_assertions hedgec_automata hedgec_source
  SOURCES
    build_tables.cpp
    identity_tables.cpp
)
