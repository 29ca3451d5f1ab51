# The runtime links no ICU, so a program copies the tables out of it. A build for another machine
# cannot run that program, and is given the file that a native build wrote.
set(HEDGE_UNICODE_TABLES "" CACHE FILEPATH "The unicode_tables.cpp of another build")

function(hedge_add_unicode_tables writer)
  set(unicode_tables ${HEDGE_UNICODE_TABLES})
  if(NOT unicode_tables)
    hedge_require(ICU libicu-dev COMPONENTS uc data)
    add_executable(hedge_write_unicode_tables ${writer})
    target_include_directories(hedge_write_unicode_tables PRIVATE ${PROJECT_SOURCE_DIR})
    target_link_libraries(hedge_write_unicode_tables PRIVATE ICU::uc ICU::data)
    set_target_properties(hedge_write_unicode_tables PROPERTIES
      RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    set(unicode_tables ${CMAKE_CURRENT_BINARY_DIR}/unicode_tables.cpp)
    add_custom_command(OUTPUT ${unicode_tables}
      COMMAND hedge_write_unicode_tables ${unicode_tables}
      DEPENDS hedge_write_unicode_tables)
  endif()
  target_sources(hedge_runtime PRIVATE ${unicode_tables})
endfunction()
