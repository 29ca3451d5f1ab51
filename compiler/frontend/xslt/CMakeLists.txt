hedge_add_stage(xslt
  USES hedgec_source hedgec_xpath
  SOURCES
    cycles.cpp
    embedded_files.cpp
    expressions.cpp
    lower_calls.cpp
    lower_declarations.cpp
    lower_instructions.cpp
    patterns.cpp
    read_declarations.cpp
    read_expressions.cpp
    read_instructions.cpp
    transformer.cpp
)
