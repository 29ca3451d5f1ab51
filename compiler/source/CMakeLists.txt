hedge_add_stage(source
  USES hedgec_support pugixml::pugixml
  SOURCES
    sources.cpp
    xml_document.cpp
)
