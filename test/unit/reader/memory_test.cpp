// The linker sends the runtime's allocations here, where they are counted and can be made to fail.
#include <gtest/gtest.h>

#include <string>

#include "test/unit/reader/transcript.h"

namespace {

std::size_t allocations = 0;
std::size_t failing_allocation = 0;

}  // namespace

extern "C" {
void* __real_malloc(std::size_t size);
void* __real_realloc(void* memory, std::size_t size);

void* __wrap_malloc(std::size_t size) {
  return ++allocations == failing_allocation ? nullptr : __real_malloc(size);
}
void* __wrap_realloc(void* memory, std::size_t size) {
  return ++allocations == failing_allocation ? nullptr : __real_realloc(memory, size);
}
}

namespace hedge {
namespace {

std::string busy_document() {
  std::string attributes;
  for (char name = 'c'; name <= 'z'; ++name) attributes += std::string(" ") + name + "='&e;\n'";
  return "<?xml version='1.0' encoding='latin1'?><?p data?><!DOCTYPE a [<!NOTATION n PUBLIC 'n'>"
         "<!ELEMENT a (b|(c,d))*><!ELEMENT b (#PCDATA|c)*><!ENTITY % p '<!ENTITY e \"\xe9\">'>%p;"
         "<!ATTLIST a b (x|y) 'x' c NMTOKENS #IMPLIED>]><a xmlns:p='u'" +
         attributes + "><p:b>&e;" + std::string(300'000, 'x') + "</p:b></a>";
}

TEST(Memory, AWarmReaderAllocatesNothing) {
  const std::string document = busy_document();
  Transcript transcript;
  const std::string first = transcript.read(document, SIZE_MAX, {.own_dtd = true});
  EXPECT_EQ(transcript.faults, "");
  allocations = 0;
  EXPECT_TRUE(transcript.read(document, 1000, {.own_dtd = true}) == first);
  EXPECT_EQ(allocations, 0U);
}

TEST(Memory, EachFailedAllocationIsAVerdict) {
  const std::string document = busy_document();
  allocations = 0;
  const std::string expected = Transcript().read(document, SIZE_MAX, {.own_dtd = true});
  const std::size_t needed = allocations;
  ASSERT_GT(needed, 20U);
  for (std::size_t failing = 1; failing <= needed; ++failing) {
    SCOPED_TRACE(failing);
    Transcript transcript;
    allocations = 0;
    failing_allocation = failing;
    const std::string events = transcript.read(document, SIZE_MAX, {.own_dtd = true});
    failing_allocation = 0;
    EXPECT_TRUE(events == expected || transcript.faults == " limit out-of-memory 0:0")
        << transcript.faults;
    EXPECT_TRUE(transcript.read(document, SIZE_MAX, {.own_dtd = true}) == expected);
  }
}

}  // namespace
}  // namespace hedge
