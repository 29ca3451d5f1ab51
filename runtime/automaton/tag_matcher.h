// A start tag as the automaton's letter: its names in the schema's terms, and the bits that its
// attributes set for a type.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/format/tables.h"
#include "runtime/observers/observer.h"
#include "runtime/reader/events.h"
#include "runtime/support/buffer.h"
#include "runtime/values/value_checker.h"

namespace hedge {

class AssertionChecker;

// A type that a start tag may have, and what its definition says.
struct Candidate {
  TypeId type;
  const tables::Traits* traits;
};

struct TagAttribute {
  const Attribute* source;
  KnownName name;
  // The rest is for the type last matched.
  std::uint32_t slot;    // or no_index
  ValueTypeId accepted;  // the first value type that accepted it, or none
  bool fits;
};

class TagMatcher {
 public:
  TagMatcher(const Tables& tables, ValueChecker& values) : tables_(tables), values_(values) {}

  void forget_prefixes() { known_prefixes_ = 0; }
  NamespaceId space_of(const QualifiedName& name);

  [[nodiscard]] bool load(const StartTag& tag);
  const Attribute* xsi_type() const { return xsi_type_; }
  const Attribute* xsi_nil() const { return xsi_nil_; }

  // Null for a schema without XPath tests.
  void set_checker(AssertionChecker* checker) { checker_ = checker; }
  AssertionChecker* checker() const { return checker_; }
  // Whether a definition with these traits is for this tag.
  bool selects(const tables::Traits& traits);

  // Sets the bits. False if an attribute rules the type out.
  bool match(TypeId type, const tables::Traits& traits);
  // For a tag that is known to fit the type. It finds the types of the attributes, and sets no
  // bits.
  void match_valid(TypeId type, const tables::Traits& traits);
  TypeId matched_type() const { return matched_; }
  bool holds(FormulaId formula) const {
    return formula == formula_true || tables_.holds(formula, bits_.span());
  }
  bool is_set(std::uint32_t bit) const { return (bits_[bit / 64] >> (bit % 64) & 1) != 0; }
  std::span<const TagAttribute> attributes() const { return attributes_.span(); }
  // Gives a variant's registers, which are zero, their conditions.
  void set_conditions(const tables::Variant& variant, std::uint64_t* registers) const;
  bool out_of_memory() const { return out_of_memory_; }

  // The rest is for the type last matched. Whether xsi:nil has made the element nil.
  bool is_nil(const tables::Traits& traits) const;
  // Whether an attribute, or a default of the type, may be an ID or a reference to one.
  bool may_have_ids() const;
  // The attributes, and the defaults of those that are left out. `offset` is that of the tag.
  [[nodiscard]] bool list_values(std::uint64_t offset, Buffer<TypedValue>& values);

 private:
  struct KnownPrefix {
    std::uint64_t bytes;
    NamespaceId space;
  };
  static constexpr unsigned prefix_bits = 5;

  KnownName name_of(const QualifiedName& name);
  void set(std::uint32_t bit) { bits_[bit / 64] |= std::uint64_t{1} << (bit % 64); }
  bool match_global(TagAttribute& attribute, const tables::Traits& traits);
  void match_slot(TagAttribute& attribute);

  const Tables& tables_;
  ValueChecker& values_;
  KnownPrefix prefixes_[1 << prefix_bits];
  std::uint32_t known_prefixes_ = 0;  // a bit for each of those that holds
  Buffer<TagAttribute> attributes_;
  Buffer<std::uint64_t> bits_;
  Buffer<std::uint8_t> is_given_;  // by NameId, and all zeros between calls of list_values()
  const Attribute* xsi_type_ = nullptr;
  const Attribute* xsi_nil_ = nullptr;
  AssertionChecker* checker_ = nullptr;
  const StartTag* tag_ = nullptr;
  AlternativeId selected_ = none<AlternativeId>;  // once it has been asked for
  TypeId matched_ = none<TypeId>;
  bool out_of_memory_ = false;
};

}  // namespace hedge
