# Looks for what the build needs, and says which Debian package has what is missing.

function(hedge_missing what package)
  message(FATAL_ERROR "hedgec needs ${what}, which was not found. "
    "On Debian or Ubuntu, run: apt-get install ${package}")
endfunction()

# Further arguments go to find_package. It is a macro, so that the caller sees what that sets.
macro(hedge_require name package)
  find_package(${name} ${ARGN} QUIET)
  if(NOT ${name}_FOUND)
    hedge_missing(${name} ${package})
  endif()
endmacro()

function(hedge_require_header header package variable)
  find_path(${variable} ${header} ${ARGN})
  if(NOT ${variable})
    hedge_missing("<${header}>" ${package})
  endif()
endfunction()
