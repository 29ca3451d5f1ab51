# hedge_add_validator(<target> SCHEMA <file>... [NAME <name>] [CPU <cpu>] [OPTIONS <option>...])
#
# Makes <target> a static library with the header <name>.h and the constant <name>_schema. The name
# defaults to the target's. It is built again when any file of the schema changes.

cmake_policy(PUSH)
cmake_policy(VERSION 3.20)

function(hedge_add_validator target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "NAME;CPU" "SCHEMA;OPTIONS")
  if(NOT arg_SCHEMA OR arg_UNPARSED_ARGUMENTS OR arg_KEYWORDS_MISSING_VALUES)
    message(FATAL_ERROR "usage: hedge_add_validator(<target> SCHEMA <file>... "
                        "[NAME <name>] [CPU <cpu>] [OPTIONS <option>...])")
  endif()
  if(NOT DEFINED arg_NAME)
    string(MAKE_C_IDENTIFIER ${target} arg_NAME)
  endif()
  if(DEFINED arg_CPU)
    list(APPEND arg_OPTIONS --cpu=${arg_CPU})
  endif()
  if(CMAKE_GENERATOR MATCHES Ninja)
    list(APPEND arg_OPTIONS --depfile-for=ninja)
  endif()
  # The toolchain's own compiler joins the parts of a large schema's object file.
  set(launcher "")
  get_target_property(triple Hedge::hedge HEDGE_TRIPLE)
  if(triple)
    list(APPEND arg_OPTIONS --target=${triple})
    set(compilers ${CMAKE_C_COMPILER} ${CMAKE_CXX_COMPILER})
    list(GET compilers 0 compiler)
    if(CMAKE_C_COMPILER_TARGET OR CMAKE_CXX_COMPILER_TARGET)
      string(APPEND compiler " --target=${triple}")
    endif()
    set(launcher ${CMAKE_COMMAND} -E env "CC_FOR_TARGET=${compiler}")
  endif()
  set(schemas "")
  foreach(schema IN LISTS arg_SCHEMA)
    cmake_path(ABSOLUTE_PATH schema NORMALIZE)
    list(APPEND schemas "${schema}")
  endforeach()

  set(tools $<TARGET_FILE:Hedge::hedgec>)
  # Where hedgec is built in this project, so is the code generator that it loads.
  if(TARGET hedgec_codegen_module)
    list(APPEND tools hedgec_codegen_module)
  endif()

  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${target}.hedge")
  set(stem "${folder}/${arg_NAME}")
  file(MAKE_DIRECTORY "${folder}")
  add_custom_command(
    OUTPUT "${stem}.o" "${stem}.h"
    COMMAND ${launcher} $<TARGET_FILE:Hedge::hedgec> compile ${schemas} --emit=object
            --name=${arg_NAME} -o "${stem}.o" "--depfile=${stem}.d" ${arg_OPTIONS}
    DEPENDS ${schemas} ${tools}
    DEPFILE "${stem}.d"
    COMMENT "Compiling the validator ${target}"
    VERBATIM)

  add_library(${target} STATIC "${stem}.o" "${stem}.h")
  if(CMAKE_C_COMPILER_LOADED)
    set_target_properties(${target} PROPERTIES LINKER_LANGUAGE C)
  else()
    set_target_properties(${target} PROPERTIES LINKER_LANGUAGE CXX)
  endif()
  target_include_directories(${target} INTERFACE "$<BUILD_INTERFACE:${folder}>")
  target_link_libraries(${target} PUBLIC Hedge::hedge)
endfunction()

cmake_policy(POP)
