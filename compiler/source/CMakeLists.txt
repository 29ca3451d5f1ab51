hedge_add_stage(source
  USES hedgec_support pugixml::pugixml
  SOURCES
    sources.cpp
    uri.cpp
    xml_document.cpp
)
