# find_package(Hedge) gives the compiler Hedge::hedgec, the runtime Hedge::hedge, and
# hedge_add_validator. Paths are relative to this file, so an installation may be moved.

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

  add_library(Hedge::hedge STATIC IMPORTED)
  set_target_properties(Hedge::hedge PROPERTIES
    IMPORTED_LOCATION "${_hedge_prefix}/lib/libhedge.a"
    INTERFACE_INCLUDE_DIRECTORIES "${_hedge_prefix}/include")
  unset(_hedge_prefix)
endif()

include("${CMAKE_CURRENT_LIST_DIR}/HedgeValidator.cmake")
