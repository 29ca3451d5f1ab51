hedge_add_stage(grammar
  USES hedgec_values
  SOURCES
    names.cpp
    pattern_walks.cpp
    patterns.cpp
    reduce.cpp
    writing.cpp
)
