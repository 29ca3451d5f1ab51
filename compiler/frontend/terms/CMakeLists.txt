hedge_add_stage(term_formats
  USES hedgec_terms hedgec_trees
  SOURCES
    read_grammars.cpp
    read_pushdown.cpp
    read_transducer.cpp
    term_parser.cpp
    write_devices.cpp
)
