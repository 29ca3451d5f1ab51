# libhedgec: compiler/load and the runtime behind a C API.
add_library(hedgec_library SHARED
  compiler_api.cpp
  generation_gate.cpp
  load_report.cpp
  loaded_schema.cpp
  saved_schema.cpp
)
target_include_directories(hedgec_library PUBLIC include ${PROJECT_SOURCE_DIR}/runtime/include)
target_compile_definitions(hedgec_library PRIVATE HEDGE_VERSION="${PROJECT_VERSION}")
target_link_libraries(hedgec_library PRIVATE hedgec_load hedge_cli ${CMAKE_DL_LIBS})
target_link_options(hedgec_library PRIVATE
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map
  LINKER:--as-needed LINKER:--gc-sections LINKER:-Bsymbolic-functions LINKER:-z,now
  # Its threads, and its handlers for fork and exit, must not be left without their code.
  LINKER:-z,nodelete
  # Nothing in the library calls the runtime's C API, so its file is asked for by one function.
  LINKER:-u,hedge_feed)
if(HEDGE_STATIC_DEPENDENCIES)
  target_link_options(hedgec_library PRIVATE -static-libstdc++ -static-libgcc)
endif()
set_target_properties(hedgec_library PROPERTIES
  OUTPUT_NAME hedgec VERSION ${PROJECT_VERSION} SOVERSION 0
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib
  LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
add_dependencies(hedgec_library hedgec_codegen_module)
