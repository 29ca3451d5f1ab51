hedge_add_stage(classify
  USES hedgec_sample
  SOURCES
    closures.cpp
    frontier.cpp
    properties.cpp
)
