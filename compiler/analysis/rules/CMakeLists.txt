hedge_add_stage(rule_advice
  USES hedgec_paths hedgec_schematron
  SOURCES
    impossible_paths.cpp
    shadowed_rules.cpp
)
