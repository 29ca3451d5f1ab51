hedge_add_stage(schematron
  USES hedgec_xslt hedgec_relaxng
  SOURCES
    assemble.cpp
    assertions.cpp
    compile_rules.cpp
    contexts.cpp
    elements.cpp
    embedded.cpp
)
