# The reader's unit tests, for another machine. runtime.test runs them under qemu.

# GoogleTest is built from its source, since the installed library is for this machine.
hedge_require_header(src/gtest-all.cc googletest GTEST_SOURCE_DIR
  HINTS /usr/src/googletest/googletest)
add_library(gtest_main STATIC
  ${GTEST_SOURCE_DIR}/src/gtest-all.cc ${GTEST_SOURCE_DIR}/src/gtest_main.cc)
target_include_directories(gtest_main SYSTEM PUBLIC ${GTEST_SOURCE_DIR} ${GTEST_SOURCE_DIR}/include)
add_library(GTest::gtest_main ALIAS gtest_main)

add_subdirectory(../unit/reader reader)
