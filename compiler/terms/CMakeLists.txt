hedge_add_stage(terms
  USES hedgec_source hedgec_grammar
  SOURCES
    derivatives.cpp
    regular_grammars.cpp
    term_automaton.cpp
    term_documents.cpp
    terms.cpp
    yield_algebra.cpp
)
