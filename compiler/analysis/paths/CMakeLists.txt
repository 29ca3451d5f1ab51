hedge_add_stage(paths
  USES hedgec_grammar
  SOURCES
    schema_paths.cpp
)
