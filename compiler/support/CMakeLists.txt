hedge_add_stage(support
  USES hedge_runtime LLVMSupport
  SOURCES
    diagnostic.cpp
    partition.cpp
)
target_include_directories(hedgec_support SYSTEM PUBLIC ${LLVM_INCLUDE_DIRS})
