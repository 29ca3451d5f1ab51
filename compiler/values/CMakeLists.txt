hedge_add_stage(values
  USES hedgec_regex
  SOURCES
    builtin_types.cpp
    copying.cpp
    descriptions.cpp
    disjointness.cpp
    facet_rules.cpp
    literals.cpp
    records.cpp
    restriction.cpp
    value_types.cpp
)
