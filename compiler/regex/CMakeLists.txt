hedge_add_stage(regex
  USES hedgec_support ICU::uc ICU::data
  SOURCES
    character_sets.cpp
    regex_parser.cpp
    regex_tables.cpp
)
