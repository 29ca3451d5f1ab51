hedge_add_stage(changes
  USES hedgec_documents
  SOURCES
    content_changes.cpp
    namespace_moves.cpp
    occurrences.cpp
    place_paths.cpp
    wording.cpp
)
