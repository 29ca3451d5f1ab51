# hedgec_codegen loads the module that generates code. Only the module links LLVM's back ends.
set(HEDGE_CODEGEN_FOLDER lib/hedge CACHE INTERNAL "Where the module lies, beside bin")

add_library(hedgec_codegen STATIC codegen.cpp)
target_link_libraries(hedgec_codegen PUBLIC hedgec_support PRIVATE ${CMAKE_DL_LIBS})
target_compile_definitions(hedgec_codegen PRIVATE
  HEDGE_CODEGEN_MODULE="${HEDGE_CODEGEN_FOLDER}/hedgec-codegen${CMAKE_SHARED_MODULE_SUFFIX}")
