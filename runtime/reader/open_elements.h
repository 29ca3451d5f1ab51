// The stack of open elements, with the namespace bindings that they made.
//
// An element's name stays where it was read until the window is about to move. Only then is it
// saved, with its position, so most elements are never copied and their lines never counted.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "runtime/reader/bindings.h"
#include "runtime/reader/events.h"
#include "runtime/reader/scanner/scanner.h"
#include "runtime/support/buffer.h"

namespace hedge {

// Level 0 is the root. Each function that returns false has reported why.
class OpenElements {
 public:
  OpenElements(Handler& handler, Scanner& scanner) : handler_(handler), scanner_(scanner) {}
  void clear();

  std::size_t size() const { return open_.size(); }
  bool empty() const { return open_.empty(); }
  std::string_view name(std::size_t level) const {
    return {
        level < saved_.size() ? saved_names_.data() + saved_[level].name_start : open_[level].name,
        open_[level].name_size};
  }
  std::string_view innermost_name() const { return name(size() - 1); }
  std::uint64_t offset(std::size_t level) const { return open_[level].offset; }
  Position position(std::size_t level);
  // How many of them start at `offset` or before it.
  std::size_t count_up_to(std::uint64_t offset) const;

  [[nodiscard]] bool push(std::string_view name, std::uint64_t offset) {
    if (open_.size() >= scanner_.options().max_depth) return refuse_depth(offset);
    return scanner_.faults().check_memory(open_.emplace(name.data(), name.size(), offset));
  }
  void pop() {
    open_.pop();
    if (open_.size() < depth_to_clean_up_) clean_up_closed_element();
  }
  // Saves the outermost `count`, whose start tags may then leave the window.
  [[nodiscard]] bool save(std::size_t count);

  // For the innermost element.
  [[nodiscard]] bool bind(std::string_view prefix, std::string_view uri);
  const Bindings& bindings() const { return bindings_; }
  // Sets the namespace of a name that has a prefix. False, without a fault, if it is not bound.
  bool resolve(QualifiedName& name) { return bindings_.resolve(name); }

 private:
  struct Element {
    const char* name;  // in the input or in an entity, until the element is saved
    std::size_t name_size;
    std::uint64_t offset;
  };
  struct SavedElement {
    std::size_t name_start;
    Position position;
  };

  [[gnu::cold]] bool refuse_depth(std::uint64_t offset);
  void clean_up_closed_element();

  Handler& handler_;
  Scanner& scanner_;
  Buffer<Element> open_;
  Buffer<SavedElement> saved_;
  Buffer<char> saved_names_;
  std::size_t depth_to_clean_up_ = 0;  // an element up to this depth may be saved or have bindings
  Bindings bindings_;
};

}  // namespace hedge
