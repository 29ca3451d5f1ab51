# Writes the file `copyright`: our own licence, and the notices of the libraries whose code the
# binaries contain. Those are taken from the packages that the build uses.

set(notices "hedgec\nCopyright (C) 2026 The hedgec project

It is licensed under the Apache License, Version 2.0. On Debian the text is in
/usr/share/common-licenses/Apache-2.0, and in the sources it is LICENSE.

Its binaries contain parts of the libraries below. libhedge.a, and so each
compiled validator, has only fast_float and data from Unicode, whose notice is
ICU's. Parts of GCC's libraries are there under the GCC Runtime Library Exception,
and the program has Boost.Program_options under the Boost Software License 1.0.
Neither asks for a notice in binaries.
")

function(hedge_add_notice name package)
  set(file /usr/share/doc/${package}/copyright)
  set(text "Its notice was not found on the machine that built hedgec; see its own sources.\n")
  if(EXISTS ${file})
    file(READ ${file} text)
  endif()
  set(notices "${notices}\n======== ${name} ========\n\n${text}" PARENT_SCOPE)
endfunction()

hedge_add_notice(fast_float libfast-float-dev)
hedge_add_notice(ICU libicu-dev)
hedge_add_notice(LLVM llvm-19-dev)
hedge_add_notice(pugixml libpugixml-dev)
file(WRITE ${PROJECT_BINARY_DIR}/copyright "${notices}")
