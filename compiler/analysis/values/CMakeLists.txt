hedge_add_stage(value_analysis
  USES hedgec_values
  SOURCES
    describe_change.cpp
    explorer.cpp
    facet_machines.cpp
    find_text.cpp
    likely_texts.cpp
    machines.cpp
    random_text.cpp
    type_machines.cpp
)
