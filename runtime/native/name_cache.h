// What the names of a document mean to generated code. Prefixes are the document's choice, so they
// are learned: each name that the code cannot predict is resolved here once, which fills the slot
// of its namespace and an entry of the cache. Both outlive the document, since the next one will
// most likely choose alike.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/format/tables.h"
#include "runtime/native/abi/native_code.h"
#include "runtime/reader/reader.h"
#include "runtime/support/buffer.h"

namespace hedge::native {

class Names {
 public:
  // The machine is all zeros, or was used with the same code.
  void bind(Machine& machine, const NativeCode& code, const Tables& tables, const Reader& reader);
  void forget();
  void binding_changed(std::string_view prefix);
  // Before generated code runs: resolves the prefixes whose bindings may have changed.
  void refresh() {
    if (stale_ != 0) resolve_stale();
  }

  const CachedName* find_child(const Frame& parent, const char* name, std::uint32_t home);
  const CachedName* find_attribute(AttributeSetId set, const char* name, std::uint32_t home);
  const TypedChild* find_typed_child(const Frame& parent);
  StateId advance(const Frame& parent, NameId child, ResultId result) const;

 private:
  struct Prefix {
    char text[2 * window];
    std::uint32_t size;
    std::string_view view() const { return {text, size}; }
  };
  // What a name and an xsi:type as written meant in one state, at one version of the bindings.
  struct TypedTag {
    std::uint64_t version;
    StateId state;
    std::uint32_t size;
    char written[4 * window];
    TypedChild child;
  };
  static constexpr std::size_t typed_tag_count = 64;
  // Attributes without a prefix are in no namespace, whatever the default one is.
  static constexpr std::uint32_t never_bound = 0;

  const CachedName* probe(std::string_view written, std::uint32_t key, std::uint32_t home) const;
  const CachedName* keep(std::string_view written, std::uint32_t home);
  bool resolve(std::string_view written, std::uint32_t key, KnownName& name);
  bool is_special(KnownName attribute) const;
  std::uint16_t mark_of(std::string_view written);
  bool resolve_typed_tag(const Frame& parent, std::string_view name, std::string_view attribute,
                         TypedChild& child);
  std::uint32_t learn_prefix(std::string_view text);
  NamespaceId space_of(std::string_view prefix, NamespaceId likely) const;
  static std::size_t likeness_of(std::string_view prefix) {
    const std::size_t ends = prefix.empty() ? 0
                                            : static_cast<unsigned char>(prefix.front()) * 5 +
                                                  static_cast<unsigned char>(prefix.back());
    return (ends + 11 * prefix.size()) % slot_count;
  }
  void resolve_stale();
  void use_prefix(std::uint32_t prefix);
  void fill_slots(std::uint32_t prefix);
  void clear_slots(NamespaceId space);
  std::uint64_t* registers_of(const Frame& frame) const;
  const tables::Case* find_case(const Frame& parent, KnownName name, bool& is_guarded) const;

  Machine* machine_ = nullptr;
  const NativeCode* code_ = nullptr;
  const Tables* tables_ = nullptr;
  const Reader* reader_ = nullptr;
  Prefix prefixes_[slot_count];
  std::uint32_t prefix_count_ = 1;
  // A bit for each prefix.
  std::uint64_t stale_ = 0;
  std::uint64_t in_use_ = 0;
  std::uint64_t alike_[slot_count] = {};  // by likeness_of()
  CachedName found_ = {};
  std::uint64_t version_ = 0;
  Buffer<TypedTag> typed_tags_;
  std::uint64_t marked_[mark_count];  // by mark: the hash of a local name
  std::uint16_t last_mark_ = 0;
};

}  // namespace hedge::native
