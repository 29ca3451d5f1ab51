find_package(LLVM 19.1 REQUIRED CONFIG HINTS /usr/lib/llvm-19/lib/cmake/llvm)
find_package(pugixml REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc data)

# A stage is a folder, and may use only the stages that it names.
function(hedge_add_stage name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cpp)
  if(NOT sources)
    add_library(hedgec_${name} INTERFACE)
    target_link_libraries(hedgec_${name} INTERFACE ${ARGN})
    return()
  endif()
  add_library(hedgec_${name} STATIC ${sources})
  target_link_libraries(hedgec_${name} PUBLIC ${ARGN})
  # Its classes derive from the runtime's, which have no type information.
  target_compile_options(hedgec_${name} PUBLIC -fno-rtti)
  set_target_properties(hedgec_${name} PROPERTIES OPTIMIZE_DEPENDENCIES ON)
endfunction()

hedge_add_stage(support hedge_runtime LLVMSupport)
target_include_directories(hedgec_support SYSTEM PUBLIC ${LLVM_INCLUDE_DIRS})

hedge_add_stage(source hedgec_support pugixml::pugixml)

hedge_add_stage(values hedgec_support)

hedge_add_stage(grammar hedgec_values)

hedge_add_stage(xsd hedgec_grammar hedgec_source)
set(xml_schema ${PROJECT_SOURCE_DIR}/schemas/xml.xsd)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${xml_schema})
file(READ ${xml_schema} HEDGE_XML_SCHEMA)
configure_file(xsd/builtin_schemas.h.in generated/compiler/xsd/builtin_schemas.h @ONLY)
target_include_directories(hedgec_xsd PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)

hedge_add_stage(relaxng hedgec_grammar hedgec_source ICU::uc)

hedge_add_stage(dtd hedgec_grammar hedgec_source)

hedge_add_stage(trees hedgec_grammar hedgec_source)

hedge_add_stage(automata hedgec_grammar)

hedge_add_stage(tables hedgec_automata hedgec_source)

hedge_add_stage(analysis hedgec_tables)

add_subdirectory(codegen)
add_subdirectory(driver)
