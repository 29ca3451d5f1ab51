# What a validator links. It needs libc alone, so that a C program can use it.
add_library(hedge_runtime STATIC)
set_target_properties(hedge_runtime PROPERTIES UNITY_BUILD_MODE GROUP)

# Each part is one object, within which the C++ compiler can inline.
function(hedge_add_runtime_part name)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  target_sources(hedge_runtime PRIVATE ${sources})
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${name})
endfunction()
hedge_add_runtime_part(reader support/*.cpp reader/*.cpp)
hedge_add_runtime_part(values values/*.cpp)
hedge_add_runtime_part(identity identity/*.cpp)
hedge_add_runtime_part(engine tables/*.cpp engine/*.cpp)
hedge_add_runtime_part(cli cli/*.cpp)

target_include_directories(hedge_runtime PUBLIC ${PROJECT_SOURCE_DIR} include)
target_compile_options(hedge_runtime PRIVATE
  -fno-exceptions -fno-rtti -fno-threadsafe-statics -ffunction-sections -fdata-sections)
set_target_properties(hedge_runtime PROPERTIES
  OUTPUT_NAME hedge ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set_source_files_properties(cli/options.cpp PROPERTIES
  COMPILE_DEFINITIONS HEDGE_VERSION="${PROJECT_VERSION}")
