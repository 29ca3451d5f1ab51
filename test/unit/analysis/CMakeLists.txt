hedge_add_unit_tests(analysis
  USES hedgec_analysis hedgec_load
  SOURCES
    analysis_test.cpp
    brute_force.cpp
    identity_test.cpp
)
