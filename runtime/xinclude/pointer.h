// XPointer as far as XInclude requires it: an ID, and the scheme element(). Both can be decided at
// an element's start tag, so the file that they point into is not held.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "runtime/reader/reader.h"

namespace hedge::xinclude {

// "intro/2/1" is the first child of the second child of the element whose ID is "intro".
struct ElementPointer {
  std::string_view id;     // if it is empty, the steps start at the document
  std::string_view steps;  // "/2/1"
};

// The parts of a pointer, which are tried in their order until one finds an element.
class PointerParts {
 public:
  explicit PointerParts(std::string_view pointer);

  bool is_well_formed() const { return is_well_formed_; }
  // False after the last. It passes over the parts of other schemes.
  bool next(ElementPointer& part);
  // The name of such a scheme, if one has been passed over.
  std::string_view unsupported_scheme() const { return unsupported_scheme_; }

 private:
  std::string_view rest_;
  std::string_view unsupported_scheme_;
  bool is_well_formed_ = true;
};

// Follows a document's elements, and says which are the one pointed at or lie inside it.
class Selector {
 public:
  void reset(const ElementPointer& pointer);

  // These two return whether the element is selected. `reader` is the one that read the tag.
  bool start(const StartTag& tag, const Reader& reader);
  bool end();
  bool is_inside() const { return state_ == State::inside; }
  bool has_found() const { return state_ == State::inside || state_ == State::passed; }
  // No later element can be selected.
  bool is_over() const { return state_ == State::passed || state_ == State::missed; }

 private:
  enum class State : std::uint8_t { searching, inside, passed, missed };

  void take_step();

  ElementPointer rest_;
  State state_ = State::searching;
  std::size_t depth_ = 0;
  std::size_t reached_depth_ = 0;    // of the element that the steps so far lead to
  std::uint64_t children_left_ = 0;  // of that element, up to the one that the next step leads to
};

}  // namespace hedge::xinclude
