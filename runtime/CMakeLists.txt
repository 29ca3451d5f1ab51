# What a validator links. It needs libc alone, so that a C program can use it.
file(GLOB sources CONFIGURE_DEPENDS
  support/*.cpp reader/*.cpp values/*.cpp tables/*.cpp identity/*.cpp engine/*.cpp cli/*.cpp)
add_library(hedge_runtime STATIC ${sources})
target_include_directories(hedge_runtime PUBLIC ${PROJECT_SOURCE_DIR} include)
target_compile_options(hedge_runtime PRIVATE
  -fno-exceptions -fno-rtti -fno-threadsafe-statics -ffunction-sections -fdata-sections)
set_target_properties(hedge_runtime PROPERTIES
  OUTPUT_NAME hedge ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set_source_files_properties(cli/options.cpp PROPERTIES
  COMPILE_DEFINITIONS HEDGE_VERSION="${PROJECT_VERSION}")
