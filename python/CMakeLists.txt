# The Python package's extension. Without Python's headers there is none, and all else still builds.
# It keeps to the stable ABI, so the headers of any Python from 3.11 on will do.
file(GLOB python_folders /usr/include/python3.1[1-9] /usr/local/include/python3.1[1-9])
find_path(PYTHON_INCLUDE_DIR Python.h PATHS ${python_folders} NO_DEFAULT_PATH)
if(NOT PYTHON_INCLUDE_DIR)
  return()
endif()

add_library(hedgec_python MODULE
  native/documents.cpp
  native/module.cpp
  native/record_builder.cpp
  native/report.cpp
  native/schema.cpp
  native/stream.cpp
)
target_include_directories(hedgec_python PRIVATE ${PROJECT_SOURCE_DIR})
target_include_directories(hedgec_python SYSTEM PRIVATE ${PYTHON_INCLUDE_DIR})
target_link_libraries(hedgec_python PRIVATE hedgec_library)
# In the wheel, an installation of hedgec lies beside the extension: see build_backend.py.
set_target_properties(hedgec_python PROPERTIES
  PREFIX "" OUTPUT_NAME _native SUFFIX .abi3.so
  BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH "$ORIGIN/prefix/lib")
install(TARGETS hedgec_python DESTINATION . COMPONENT python EXCLUDE_FROM_ALL)
