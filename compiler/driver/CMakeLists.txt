# The hedgec program.
set(Boost_USE_STATIC_LIBS ${HEDGE_STATIC_DEPENDENCIES})
find_package(Boost 1.74 REQUIRED CONFIG COMPONENTS program_options)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)

# Boost needs the type information that the stages do without.
add_library(hedgec_arguments STATIC arguments.cpp)
target_link_libraries(hedgec_arguments PUBLIC hedge_runtime PRIVATE Boost::program_options)
set_target_properties(hedgec_arguments PROPERTIES OPTIMIZE_DEPENDENCIES ON)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/arguments\\.cpp$")
add_executable(hedgec ${sources})
target_link_libraries(hedgec PRIVATE
  hedgec_arguments hedgec_xsd hedgec_relaxng hedgec_dtd hedgec_trees hedgec_analysis hedgec_codegen
  Threads::Threads ZLIB::ZLIB)
hedge_use_precompiled_headers(hedgec)
target_link_options(hedgec PRIVATE LINKER:--as-needed LINKER:--gc-sections)
if(HEDGE_STATIC_DEPENDENCIES)
  target_link_options(hedgec PRIVATE -static-libstdc++ -static-libgcc LINKER:--exclude-libs,ALL)
endif()
