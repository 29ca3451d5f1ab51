// The xml:base and xml:lang in force at each open element of a file.
#pragma once

#include <cstddef>
#include <string_view>

#include "runtime/reader/events.h"
#include "runtime/support/buffer.h"

namespace hedge::xinclude {

// The texts that it returns last until the next open().
class InheritedAttributes {
 public:
  // Stands for one open element, as long as that is open.
  using Mark = std::size_t;

  void clear();
  // False if memory runs out.
  [[nodiscard]] bool open(const StartTag& tag, std::size_t depth) {
    return tag.attributes.empty() || add(tag, depth);
  }
  void close(std::size_t depth);

  Mark innermost() const { return scopes_.size(); }
  // A URI reference, which is meant from the file. It is empty if no xml:base is in force.
  std::string_view base(Mark mark) const {
    return mark == 0 ? "" : text_of(scopes_[mark - 1].base);
  }
  std::string_view language(Mark mark) const {
    return mark == 0 ? "" : text_of(scopes_[mark - 1].language);
  }

 private:
  struct Extent {
    std::size_t start = 0;
    std::size_t size = 0;
  };
  struct Scope {
    std::size_t depth = 0;
    std::size_t text_start = 0;
    Extent base;
    Extent language;
  };

  bool add(const StartTag& tag, std::size_t depth);
  bool keep(std::string_view text, Extent& extent);
  std::string_view text_of(Extent extent) const {
    return {text_.data() + extent.start, extent.size};
  }

  Buffer<Scope> scopes_;
  Buffer<char> text_;
  Buffer<char> resolved_;
};

// Null if the tag does not have it.
const Attribute* find_attribute(const StartTag& tag, std::string_view written_name);

// Makes absolute URIs of files, and one relative to another. Its functions return false if memory
// runs out.
class BaseUris {
 public:
  // The URI that `reference` stands for in the file at `path`.
  [[nodiscard]] bool make_absolute(std::string_view path, std::string_view reference,
                                   Buffer<char>& uri);
  [[nodiscard]] static bool make_relative(std::string_view uri, std::string_view base,
                                          Buffer<char>& reference);

 private:
  Buffer<char> working_folder_;
  Buffer<char> escaped_;
  Buffer<char> file_;
};

}  // namespace hedge::xinclude
