// Sequences of child elements, as examples in messages. They share their parts and keep repetitions
// as counts, so a sequence of any length is made in constant time.
#pragma once

#include <cstdint>
#include <string>

#include "compiler/grammar/names.h"

namespace hedge::compiler::xsd {

enum class SequenceId : std::uint32_t {};

inline constexpr SequenceId no_children{0};

// A name of a class that is not empty.
NameId example_of(const NameClass& set, const Names& names);

class ChildSequences {
 public:
  ChildSequences();

  SequenceId child(NameId name);
  SequenceId join(SequenceId first, SequenceId second);
  SequenceId repeat(SequenceId body, std::uint64_t count);
  std::uint64_t length(SequenceId sequence) const { return parts_[sequence].length; }

  // "a, (b, c) x 1000, d". Of a long one, only the end.
  std::string describe(SequenceId sequence, const Names& names) const;

 private:
  // A child, or `first` repeated `count` times and then `second`.
  struct Part {
    std::uint64_t length = 0;
    NameId name = none<NameId>;
    SequenceId first = no_children;
    std::uint64_t count = 1;
    SequenceId second = no_children;
  };
  std::string describe_end(SequenceId sequence, const Names& names, int& room) const;

  IndexVector<SequenceId, Part> parts_;
};

}  // namespace hedge::compiler::xsd
