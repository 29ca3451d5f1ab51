// The declarations of a DTD, with parameter entities and conditional sections resolved. Where a
// name is declared twice, the first declaration stands.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/reader/scanner/entity.h"
#include "runtime/reader/text/arena.h"
#include "runtime/reader/text/name_index.h"
#include "runtime/support/arrays.h"
#include "runtime/support/buffer.h"
#include "runtime/support/fault.h"

namespace hedge {

// A content model is in postfix order: a group follows its operands.
struct Particle {
  enum class Kind : std::uint8_t { name, sequence, choice };
  Kind kind;
  char repeat = 0;  // '?', '*', '+' or 0
  std::uint32_t operands = 0;
  std::string_view name = {};
};

struct AttributeDeclaration {
  enum class Type : std::uint8_t {
    cdata,
    id,
    idref,
    idrefs,
    entity,
    entities,
    nmtoken,
    nmtokens,
    notation,
    enumeration,
  };
  enum class Presence : std::uint8_t { implied, required, defaulted, fixed };

  std::string_view name = {};
  Type type = Type::cdata;
  Presence presence = Presence::implied;
  std::string_view value = {};  // normalized
  Slice tokens = {};            // of a notation or an enumeration
  Place place = {};
  bool is_declared_outside = false;

  std::uint32_t element = 0;
  std::uint32_t next_default = NameIndex::absent;
  std::uint64_t last_tag = 0;  // the reader's number for the latest tag that had it

  bool has_default() const { return presence >= Presence::defaulted; }
};

// The keywords of the types, in their order. An enumeration has none.
inline constexpr std::string_view attribute_type_names[] = {
    "CDATA", "ID", "IDREF", "IDREFS", "ENTITY", "ENTITIES", "NMTOKEN", "NMTOKENS", "NOTATION", ""};

struct ElementType {
  enum class Content : std::uint8_t { undeclared, empty, any, mixed, children };

  std::string_view name;
  Content content = Content::undeclared;  // it may have attributes all the same
  Slice particles = {};                   // mixed content has only names
  Place place = {};
  bool is_declared_outside = false;

  bool has_id = false;
  bool has_notation = false;
  bool has_tokenized = false;  // an attribute that is not CDATA
  std::uint32_t first_default = NameIndex::absent;
  std::uint32_t last_default = NameIndex::absent;
};

class Dtd {
 public:
  using Fingerprint = std::array<std::uint64_t, 2>;

  std::span<const ElementType> elements() const { return elements_.span(); }
  std::span<const AttributeDeclaration> attributes() const { return attributes_.span(); }
  std::span<const Entity* const> entities() const { return entities_.all(); }
  EntityTable& entity_table() { return entities_; }
  std::span<const std::string_view> notations() const { return notations_.span(); }
  std::span<const Particle> particles(const ElementType& element) const {
    return {particles_.data() + element.particles.first, element.particles.count};
  }
  std::span<const std::string_view> tokens(const AttributeDeclaration& attribute) const {
    return {tokens_.data() + attribute.tokens.first, attribute.tokens.count};
  }
  // The external subset and the modules that were read.
  std::span<const DtdFile> files() const { return entities_.files(); }

  // A DTD that declares no element only supplies entities or defaults, and is no schema.
  bool declares_elements() const { return declares_elements_; }
  // Whether it gives some attribute a default, or a type that has spaces collapsed.
  bool changes_tags() const { return changes_tags_; }
  // False for most of the elements that have no defaults, at far less than the cost of finding one.
  bool may_have_defaults(std::string_view element) const {
    return default_filter_[hash_for_filter(element)];
  }
  // Equal, within one process, for DTDs with the same elements and attributes.
  const Fingerprint& fingerprint() const { return fingerprint_; }

  // Each returns null for a name that is not declared.
  const ElementType* find_element(std::string_view name) const;
  AttributeDeclaration* find_attribute(const ElementType& element, std::string_view name);
  Entity* find_entity(std::string_view name, bool is_parameter) const {
    return entities_.find(name, is_parameter);
  }
  bool has_notation(std::string_view name) const;

 private:
  friend class DtdCache;
  friend class DtdParser;

  static std::uint8_t hash_for_filter(std::string_view name) {
    return static_cast<std::uint8_t>(name.size() * 37 + name.front() * 11 + name.back());
  }

  void clear();
  // These copy the texts that they are given, and return null or false if memory runs out.
  ElementType* intern_element(std::string_view name);
  [[nodiscard]] bool add_attribute(ElementType& element, AttributeDeclaration attribute);
  [[nodiscard]] bool add_notation(std::string_view name);
  [[nodiscard]] bool add_particle(Particle particle);
  [[nodiscard]] bool add_token(std::string_view token);
  void take_fingerprint();

  Arena arena_;
  Buffer<ElementType> elements_;
  Buffer<AttributeDeclaration> attributes_;
  EntityTable entities_;
  Buffer<std::string_view> notations_;
  Buffer<Particle> particles_;
  Buffer<std::string_view> tokens_;
  NameIndex element_index_;
  NameIndex attribute_index_;
  NameIndex notation_index_;
  Fingerprint fingerprint_ = {};
  std::array<bool, 256> default_filter_ = {};
  bool declares_elements_ = false;
  bool changes_tags_ = false;

  // What it was made from, or nothing if it must not serve another document.
  std::string_view key_;
};

// The latest DTDs of one reader, so that documents with the same DOCTYPE have it parsed once.
class DtdCache {
 public:
  // Null unless one was made from `key`, and, if that is asked, its files have not changed since.
  Dtd* find(std::string_view key, bool checks_files);
  // An empty DTD, in the place of the oldest.
  Dtd& make();
  // If memory runs out, it is only not found again.
  static void keep(Dtd& dtd, std::string_view key);

 private:
  // One more than are meant to alternate, since the schema's DTD takes a place.
  std::array<Dtd, 6> dtds_;
  std::array<std::uint64_t, 6> last_used_ = {};
  std::uint64_t clock_ = 0;
};

// Drops the spaces at the ends and all but one of each run, as for an attribute that is not CDATA.
// Returns the new size.
std::size_t collapse_spaces(char* text, std::size_t size);

}  // namespace hedge
