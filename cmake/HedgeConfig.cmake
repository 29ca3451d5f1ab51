# find_package(Hedge) gives the program Hedge::hedgec, the runtime Hedge::hedge, the library
# Hedge::compiler that loads schemas at run time, and hedge_add_validator.
# Paths are relative to this file, so an installation may be moved.

if(CMAKE_VERSION VERSION_LESS 3.20)
  set(Hedge_FOUND FALSE)
  set(Hedge_NOT_FOUND_MESSAGE "Hedge needs CMake 3.20 or later")
  return()
endif()

if(NOT TARGET Hedge::hedge)
  # The real path, since /lib is often a link to /usr/lib.
  file(REAL_PATH "${CMAKE_CURRENT_LIST_DIR}" _hedge_prefix)
  get_filename_component(_hedge_prefix "${_hedge_prefix}/../../.." ABSOLUTE)

  add_executable(Hedge::hedgec IMPORTED)
  set_target_properties(Hedge::hedgec PROPERTIES IMPORTED_LOCATION "${_hedge_prefix}/bin/hedgec")

  # With a toolchain file for another machine, hedgec still runs here, and the runtime is that
  # machine's.
  set(_hedge_runtime "${_hedge_prefix}/lib/libhedge.a")
  set(_hedge_triple "")
  string(TOLOWER "${CMAKE_SYSTEM_PROCESSOR}" _hedge_processor)
  string(REPLACE arm64 aarch64 _hedge_processor "${_hedge_processor}")
  string(REPLACE amd64 x86_64 _hedge_processor "${_hedge_processor}")
  if(_hedge_processor AND NOT _hedge_processor STREQUAL CMAKE_HOST_SYSTEM_PROCESSOR)
    set(_hedge_triple ${_hedge_processor}-linux-gnu)
    set(_hedge_runtime "${_hedge_prefix}/lib/hedge/${_hedge_triple}/libhedge.a")
    if(NOT EXISTS "${_hedge_runtime}")
      set(Hedge_FOUND FALSE)
      set(Hedge_NOT_FOUND_MESSAGE "This Hedge has no runtime for ${_hedge_triple}. For AArch64 or \
x86-64, install the cross compiler ${_hedge_triple}-g++, and build hedgec again.")
      return()
    endif()
  endif()

  add_library(Hedge::hedge STATIC IMPORTED)
  set_target_properties(Hedge::hedge PROPERTIES
    IMPORTED_LOCATION "${_hedge_runtime}"
    HEDGE_TRIPLE "${_hedge_triple}"
    INTERFACE_LINK_LIBRARIES m
    INTERFACE_INCLUDE_DIRECTORIES "${_hedge_prefix}/include")

  if(NOT _hedge_triple)
    add_library(Hedge::compiler SHARED IMPORTED)
    set_target_properties(Hedge::compiler PROPERTIES
      IMPORTED_LOCATION "${_hedge_prefix}/lib/libhedgec.so.0"
      IMPORTED_SONAME libhedgec.so.0
      INTERFACE_INCLUDE_DIRECTORIES "${_hedge_prefix}/include")
  endif()
  unset(_hedge_runtime)
  unset(_hedge_triple)
  unset(_hedge_processor)
  unset(_hedge_prefix)
endif()

include("${CMAKE_CURRENT_LIST_DIR}/HedgeValidator.cmake")
