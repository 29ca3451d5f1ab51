hedge_add_stage(inclusion
  USES hedgec_changes
  SOURCES
    change_list.cpp
    diff.cpp
    dtd_inclusion.cpp
    expand_selectors.cpp
    identity_inclusion.cpp
    merge_grammars.cpp
    search.cpp
    start_tags.cpp
    structural_inclusion.cpp
    threads.cpp
    witnesses.cpp
)
