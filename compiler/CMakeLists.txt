find_package(LLVM 19.1 REQUIRED CONFIG HINTS /usr/lib/llvm-19/lib/cmake/llvm)
find_package(pugixml REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc data)
target_link_libraries(ICU::uc INTERFACE ICU::data)

# As shared libraries these would load libstdc++.so, which takes longer than a small validation.
function(hedge_prefer_static target file)
  find_library(HEDGE_${file} ${file})
  if(HEDGE_STATIC_DEPENDENCIES AND HEDGE_${file})
    get_target_property(configurations ${target} IMPORTED_CONFIGURATIONS)
    foreach(configuration ${configurations})
      set_property(TARGET ${target} PROPERTY IMPORTED_LOCATION_${configuration} ${HEDGE_${file}})
    endforeach()
    set_property(TARGET ${target} PROPERTY IMPORTED_LOCATION ${HEDGE_${file}})
  endif()
endfunction()
hedge_prefer_static(ICU::uc libicuuc.a)
if(TARGET pugixml::shared)
  hedge_prefer_static(pugixml::shared libpugixml.a)
endif()

function(hedge_use_precompiled_headers target)
  if(NOT HEDGE_PRECOMPILE)
    return()
  endif()
  if(target STREQUAL hedgec_support)
    target_precompile_headers(${target} PRIVATE ${PROJECT_SOURCE_DIR}/cmake/precompiled.h)
  else()
    target_precompile_headers(${target} REUSE_FROM hedgec_support)
    # An executable would get -fPIE, with which the header is of no use.
    target_compile_options(${target} PRIVATE -fPIC)
  endif()
endfunction()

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
  hedge_use_precompiled_headers(hedgec_${name})
endfunction()

hedge_add_stage(support hedge_runtime LLVMSupport)
target_include_directories(hedgec_support SYSTEM PUBLIC ${LLVM_INCLUDE_DIRS})

hedge_add_stage(source hedgec_support pugixml::pugixml)

hedge_add_stage(values hedgec_support ICU::uc ICU::data)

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
