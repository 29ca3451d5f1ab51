hedge_add_unit_tests(load
  USES hedgec_load
  SOURCES
    loader_test.cpp
)
