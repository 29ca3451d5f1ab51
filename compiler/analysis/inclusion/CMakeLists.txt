hedge_add_stage(inclusion
  USES hedgec_documents
  SOURCES
    changes.cpp
    diff.cpp
    expand_selectors.cpp
    identity_inclusion.cpp
    merge_grammars.cpp
    search.cpp
    start_tags.cpp
    structural_inclusion.cpp
    threads.cpp
)
