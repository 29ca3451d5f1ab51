hedge_add_stage(relaxng
  USES hedgec_grammar hedgec_source ICU::uc
  SOURCES
    assemble.cpp
    compact_annotations.cpp
    compact_tokens.cpp
    datatypes.cpp
    id_compatibility.cpp
    lower.cpp
    parse_compact.cpp
    parse_xml.cpp
    read_relaxng.cpp
    restrictions.cpp
    simplify.cpp
    syntax.cpp
    write_datatypes.cpp
    write_relaxng.cpp
)
