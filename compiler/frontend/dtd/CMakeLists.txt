hedge_add_stage(dtd
  USES hedgec_grammar hedgec_source
  SOURCES
    read_dtd.cpp
    write_declarations.cpp
)
