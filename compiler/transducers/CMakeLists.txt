hedge_add_stage(transducers
  USES hedgec_context_free hedgec_inclusion
  SOURCES
    check_transducer.cpp
    inverse_image.cpp
    transducers.cpp
)

add_subdirectory(migration)
