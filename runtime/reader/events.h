// What the reader tells its handler. All text is UTF-8 with line ends normalized and references
// replaced, and lasts only for the call.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/support/fault.h"

namespace hedge {

class Dtd;
struct Entity;

struct QualifiedName {
  std::string_view written;  // prefix:local
  std::string_view prefix;
  std::string_view local;
  std::string_view uri;
};

// Leaves the namespace empty.
QualifiedName split_name(std::string_view written);

// Offsets count bytes of the document as UTF-8. What comes from an entity has the offset of the
// reference.
struct Attribute {
  QualifiedName name;
  std::string_view value;
  std::uint64_t offset;
  bool is_default = false;  // a DTD has added it
};

struct StartTag {
  QualifiedName name;
  std::span<const Attribute> attributes;  // with the DTD's defaults, without the bindings
  std::span<const Attribute> bindings;    // xmlns and xmlns:p; an empty value undeclares
  std::uint64_t offset;                   // of the `<`
};

// A DTD tells white space that is written plainly from the same as CDATA or a character reference.
enum class TextForm : std::uint8_t { plain, escaped };

class Handler : public FaultSink {
 public:
  // During both, the element is the reader's innermost one and its bindings are in scope.
  virtual void start_element(const StartTag& tag) = 0;
  virtual void end_element() = 0;
  // A piece of text inside the root, cut between characters. Only an empty CDATA section is empty.
  virtual void text(std::string_view text, TextForm form, std::uint64_t offset) = 0;
  // A comment, a processing instruction or a reference to a declared entity, inside the root.
  virtual void other_content() {}
  // A reference to a general entity in the content of the document itself, from `offset` to `end`.
  // The events of its text follow, unless `entity` is null: it is not declared, or not read.
  virtual void entity_reference(const Entity* /*entity*/, std::uint64_t /*offset*/,
                                std::uint64_t /*end*/) {}
  // A processing instruction before the root, with the first 64 KB of its data.
  virtual void prolog_instruction(std::string_view /*target*/, std::string_view /*data*/) {}
  // After Reader::keep_comments: each one whole, inside the root or outside it, but not in the DTD.
  virtual void comment(std::string_view /*text*/, std::uint64_t /*offset*/) {}
  virtual void instruction(std::string_view /*target*/, std::string_view /*data*/,
                           std::uint64_t /*offset*/) {}
  // The DOCTYPE has ended, and its external subset has been read if it is going to be.
  virtual void doctype(const Dtd& /*dtd*/) {}
  // What `prefix` means has changed: before start_element, or after its element has been popped.
  virtual void binding_changed(std::string_view /*prefix*/) {}
  // What lies before Reader::offset() is about to leave memory, and can be located only until then.
  virtual void window_will_move() {}

  // Lets generated code read ahead. The reader calls it once before each token inside the root of
  // the document entity (see Reader::allow_skimming), and goes on from the pointer returned.
  // The input ends in Reader::padding zero bytes. The handler checks all that it passes over, stops
  // between tokens or between characters of a text (never after `]` or a carriage return), and
  // accounts for tags with Reader::push_element and pop_element.
  virtual const char* skim(const char* input) { return input; }

 protected:
  ~Handler() = default;
};

}  // namespace hedge
