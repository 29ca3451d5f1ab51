# hedgec_codegen loads the module that generates code. Only the module links LLVM's back ends.
set(HEDGE_CODEGEN_FOLDER lib/hedge CACHE INTERNAL "Where the module lies, beside bin")

# The program reads a plan too, to learn what code would cost without loading the module.
add_library(hedgec_plan STATIC
  plan/plan.cpp
  plan/start_tags.cpp
)
target_compile_options(hedgec_plan PRIVATE -fno-rtti)
target_link_libraries(hedgec_plan PUBLIC hedge_runtime)

add_library(hedgec_codegen STATIC codegen.cpp)
target_link_libraries(hedgec_codegen PUBLIC hedgec_plan hedgec_support PRIVATE ${CMAKE_DL_LIBS})
target_compile_definitions(hedgec_codegen PRIVATE
  HEDGE_CODEGEN_MODULE="${HEDGE_CODEGEN_FOLDER}/hedgec-codegen${CMAKE_SHARED_MODULE_SUFFIX}")

add_library(hedgec_codegen_module MODULE
  llvm/backend.cpp
  llvm/emit_attributes.cpp
  llvm/emit_content.cpp
  llvm/emit_elements.cpp
  llvm/emit_program.cpp
  llvm/emit_quick_checks.cpp
  llvm/emit_starts.cpp
  llvm/emit_steps.cpp
  llvm/emit_values.cpp
  llvm/ir.cpp
  llvm/module.cpp
  llvm/primitives.cpp
  llvm/quick_checks.cpp
  llvm/scanners.cpp
)
target_include_directories(hedgec_codegen_module SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})
target_compile_options(hedgec_codegen_module PRIVATE -fno-rtti)
target_link_libraries(hedgec_codegen_module PRIVATE hedgec_plan LLVM)
target_link_options(hedgec_codegen_module PRIVATE LINKER:--exclude-libs,ALL LINKER:-z,defs)
set_target_properties(hedgec_codegen_module PROPERTIES
  PREFIX "" OUTPUT_NAME hedgec-codegen
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${HEDGE_CODEGEN_FOLDER})
install(TARGETS hedgec_codegen_module LIBRARY DESTINATION ${HEDGE_CODEGEN_FOLDER})
