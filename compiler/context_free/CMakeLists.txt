hedge_add_stage(context_free
  USES hedgec_terms hedge_runtime
  SOURCES
    build_program.cpp
    derivations.cpp
    pushdown.cpp
    questions.cpp
)
