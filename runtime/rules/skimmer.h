// Reads the plain parts of a document straight into its tree, where there is no grammar. It leaves
// to the reader all that is rare or wrong: bindings, references, comments, long or non-ASCII names,
// and a token that the end of the input cuts.
//
// Most names are the one that came after the last name the time before, so they are compared and
// not scanned, and their namespaces are looked up once until a binding changes.
// Tests: test/rules/skimmer.test, which compares it with the reader.
#pragma once

#include <hedge/hedge.h>

#include <cstdint>

#include "runtime/reader/reader.h"
#include "runtime/support/text_builder.h"
#include "runtime/tree/builder.h"

namespace hedge::rules {

class Skimmer {
 public:
  Skimmer(tree::Builder& builder, const hedge_options& options);

  // These tell it of the elements that the reader has read. False if memory runs out.
  [[nodiscard]] bool note_root(const StartTag& tag, std::uint32_t spelling_epoch);
  [[nodiscard]] bool note_start(const StartTag& tag, std::size_t depth);
  void note_end(std::size_t depth);

  const char* skim(Reader& reader, const char* input);

 private:
  static constexpr std::size_t name_count = 512;
  static constexpr std::size_t most_attributes = 16;
  static constexpr std::size_t remembered_depth = 64;

  using NameIndex = std::uint16_t;
  struct Name {
    char text[40];
    std::uint64_t epoch;        // of the bindings that `spelling` was found under
    tree::SpellingId spelling;  // none if the name is left to the reader
    std::uint32_t local_hash;
    std::uint8_t size;
    tree::Kind kind;
    // What came next the last time: an attribute, an element inside, and an element after the end.
    NameIndex next_attribute;
    NameIndex first_child;
    NameIndex next_sibling;
  };
  struct Scope {
    std::size_t depth;
    std::uint64_t epoch;
  };
  struct ReadAttribute {
    const char* start;
    std::string_view value;
    tree::SpellingId spelling;
    std::uint32_t local_hash;
  };

  // Each gives null for what it leaves to the reader.
  Name* read_name(const char* p, tree::Kind kind, NameIndex& guess);
  Name* look_up_name(const char* p, tree::Kind kind);
  void resolve(Name& name);
  const char* read_attribute(const char* p, Name*& last, std::size_t index);
  const char* read_start_tag(const char* p);
  const char* read_end_tag(const char* p);

  tree::Builder& builder_;
  Reader* reader_ = nullptr;
  const std::size_t max_attributes_;
  const std::uint64_t max_token_size_;
  std::uint64_t epoch_ = 0;
  std::uint64_t last_epoch_ = 0;
  Buffer<Scope> scopes_;  // of the root, and of the open elements with bindings
  // A root with the bindings of the last one has its epoch too.
  TextBuilder root_key_;
  Buffer<char> last_root_key_;

  // All guesses are checked, so these may be stale.
  NameIndex open_names_[remembered_depth] = {};
  NameIndex* next_element_ = &open_names_[0];

  Name names_[name_count + 1] = {};  // comparisons read past a name, and the last is never used
  ReadAttribute attributes_[most_attributes];
};

}  // namespace hedge::rules
