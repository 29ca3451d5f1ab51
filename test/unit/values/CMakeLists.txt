hedge_add_unit_tests(values
  USES hedgec_value_analysis
  SOURCES
    datatypes_test.cpp
    patterns_test.cpp
    texts_test.cpp
)
