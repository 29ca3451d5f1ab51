hedge_add_stage(regex
  USES hedgec_support
  SOURCES
    read_regex.cpp
    regex_tables.cpp
)
