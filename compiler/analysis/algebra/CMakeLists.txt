hedge_add_stage(algebra
  USES hedgec_inclusion
  SOURCES
    combine.cpp
    pattern_intersection.cpp
    product.cpp
    word_graph.cpp
)
