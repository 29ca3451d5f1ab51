// One open element, as both engines keep it. Frame 0 is the document, and frame 1 the root.
#pragma once

#include <cstdint>

#include "runtime/support/ids.h"

namespace hedge {

// What generated code keeps in the frames that it runs on.
struct NativeFrame {
  std::uint64_t stamp;
  std::uint64_t* child_counts;
  std::uint64_t* registers_end;
  // Guesses, from earlier elements at this level: the white space before a child and an end tag.
  std::uint32_t child_indent;
  std::uint32_t end_indent;
};

struct Frame {
  // While a child is open, the state before that child. It is `gap` while the element runs on a
  // set of threads, and none while its content is not being validated.
  StateId state;
  NameId name;
  // The name as written and the offset of its `<`. Generated code sets `tag` for the elements that
  // it opens; it means nothing once the reader has been told of them.
  const char* tag;
  std::uint64_t tag_size;
  std::uint64_t offset;
  NativeFrame native = {};
};

}  // namespace hedge
