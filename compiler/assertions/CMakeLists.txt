hedge_add_stage(assertions
  USES hedgec_grammar hedgec_source hedgec_xpath
  SOURCES
    attribute_cases.cpp
    build_assertions.cpp
    projection.cpp
    quick_forms.cpp
    test_compiler.cpp
)
