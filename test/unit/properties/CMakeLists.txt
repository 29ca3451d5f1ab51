hedge_add_unit_tests(properties
  USES hedgec_load hedgec_tables hedgec_codegen
  SOURCES
    agreement_test.cpp
    document.cpp
    features_test.cpp
    identity_test.cpp
    matcher.cpp
    minimal_test.cpp
    model.cpp
    random_model.cpp
    shrink.cpp
    subject.cpp
)
