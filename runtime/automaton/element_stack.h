// The open elements, shared by the table engine and generated code.
//
// An error's path needs each element's place among the siblings of its name. Counts are never
// cleared: every element has a stamp, larger than all stamps and counts before it, and a child sets
//   siblings[level][name] = max(siblings[level][name], parent's stamp) + 1
// so what an earlier parent left there is simply outgrown, and the place is the count less the
// stamp. A stamp is the element's offset plus a shift, as an element has more bytes than children.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/format/frame.h"
#include "runtime/format/tables.h"
#include "runtime/support/buffer.h"

namespace hedge {

// What the table engine keeps beside a frame. It works these out for the frames that generated
// code leaves open.
struct FrameDetail {
  std::uint64_t stamp = 0;
  std::uint64_t place = 0;              // among the siblings of its name, from 1; 0 if not counted
  const tables::Case* taken = nullptr;  // the parent's case that opened it, if one did
  std::size_t registers = 0;            // where its own begin
  std::size_t threads = 0;              // where its threads begin, or would
  NameId selected = none<NameId>;       // by xsi:type
  // After an error among its children, another in the next few most likely follows from the first.
  std::uint8_t children_to_skip_errors_in = 0;
  bool has_error = false;      // one that its result may depend on
  bool is_unexpected = false;  // its parent did not expect it, and has moved on already
  bool is_nil = false;
};

class ElementStack {
 public:
  // Generated code opens no frame at this level or deeper, which also bounds its recursion.
  static constexpr std::size_t native_depth = 128;

  ElementStack() = default;
  ElementStack(const ElementStack&) = delete;
  ElementStack& operator=(const ElementStack&) = delete;
  ~ElementStack();

  std::size_t top() const { return frames.size() - 1; }
  std::uint64_t* registers_of(std::size_t level) {
    return registers.data() + details[level].registers;
  }
  // Where the registers of a child of the frame at `level` begin.
  std::size_t registers_after(const Tables& tables, std::size_t level) const {
    const StateId state = frames[level].state;
    return details[level].registers + (state < gap ? tables.states[state].register_count : 0);
  }

  // Empties the stack, and makes room for native_depth frames and their registers.
  [[nodiscard]] bool reset(const Tables& tables);

  // The counts of the children at `level`, by NameId.
  std::uint64_t* siblings(std::size_t level) { return siblings_ + level * name_count_; }
  std::size_t name_count() const { return name_count_; }
  // For a tag of the document entity.
  std::uint64_t stamp_of(std::uint64_t offset) const { return offset + shift_; }
  // For any tag. Those from one entity have one offset, so the shift grows.
  std::uint64_t next_stamp(std::uint64_t offset);
  // Makes all later stamps larger than those of a document of `size` bytes.
  void end_document(std::uint64_t size) { shift_ += size + 2; }
  // Counts a child of the innermost element, and returns its place.
  std::uint64_t count_child(NameId name, bool is_wildcard, std::string_view written);
  // The same for generated code, and a name that the schema does not mention.
  void count_unknown(std::size_t level, NameId name, std::string_view written, std::uint64_t stamp);
  // The place of an element that generated code has opened and counted.
  std::uint64_t counted_place(std::size_t level) const;
  // Whether the element at `level` has had a child of this name. False where that is not counted.
  bool has_had_child(std::size_t level, NameId name) const {
    return level + 1 < native_depth &&
           siblings_[(level + 1) * name_count_ + index_of(name)] > details[level].stamp;
  }
  // No element is at level 0, so its counts are free to mark the types that xsi:type has named.
  void count_type(NameId name) { siblings_[index_of(name)] = 1; }
  // Sets the flag of each name that has ever been counted. True if one was not set before.
  bool flag_counted_names(std::span<std::uint8_t> flags) const;

  Buffer<Frame> frames;
  Buffer<FrameDetail> details;  // shorter than `frames` while generated code runs
  // A frame's own follow its parent's, which has State::register_count of them. Only the capacity
  // counts.
  Buffer<std::uint64_t> registers;

 private:
  struct OtherSiblings {
    std::uint64_t key;
    std::uint64_t count;
  };
  std::uint64_t* find_other(std::uint64_t key);

  std::uint64_t* siblings_ = nullptr;
  std::size_t siblings_size_ = 0;
  std::size_t name_count_ = 0;
  // For names that the schema does not mention, and for deep levels. When it is full, new ones go
  // uncounted.
  Buffer<OtherSiblings> others_;
  std::uint64_t shift_ = 1;
};

}  // namespace hedge
