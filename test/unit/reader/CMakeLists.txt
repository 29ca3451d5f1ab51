# The reader's tests count its allocations, and make them fail.
hedge_add_unit_tests(reader
  USES hedge_runtime -Wl,--wrap=malloc,--wrap=realloc
  SOURCES
    memory_test.cpp
    reader_test.cpp
    streaming_test.cpp
)
