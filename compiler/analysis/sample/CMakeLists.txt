hedge_add_stage(sample
  USES hedgec_inclusion
  SOURCES
    faults.cpp
    sample.cpp
)
