hedge_add_stage(trees
  USES hedgec_assertions hedgec_grammar hedgec_source
  SOURCES
    expression_parser.cpp
    lower_expressions.cpp
    pattern_rules.cpp
    read_rtg.cpp
    read_rtg_values.cpp
    read_timbuk.cpp
    rtg_names.cpp
    rtg_tokens.cpp
    solve_rules.cpp
    write_rtg.cpp
    write_rtg_values.cpp
    write_timbuk.cpp
)
