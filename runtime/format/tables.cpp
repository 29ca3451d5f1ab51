#include "runtime/format/tables.h"

#include <algorithm>

#include "runtime/format/extensions.h"
#include "runtime/format/mark.h"
#include "runtime/support/hash.h"
#include "runtime/support/packed_arrays.h"

namespace hedge {
namespace {

const tables::NameEntry* find_entry(std::span<const tables::NameEntry> map, NameId key) {
  const tables::NameEntry* entry = map.data();
  if (map.empty()) return nullptr;
  // A search without branches: which child comes next is hard to predict.
  for (std::size_t size = map.size(); size > 1; size -= size / 2) {
    entry += entry[size / 2].key <= key ? size / 2 : 0;
  }
  return entry->key == key ? entry : nullptr;
}

// Names are short, and a call of memcmp would cost more than comparing them.
bool same_name(std::string_view a, std::string_view b) {
  const std::size_t size = a.size();
  if (size != b.size()) return false;
  const auto same_at = [&]<class Word>(Word, std::size_t at) {
    return load_word<Word>(a.data() + at) == load_word<Word>(b.data() + at);
  };
  if (size < 4)
    return size == 0 || (a[0] == b[0] && a[size / 2] == b[size / 2] && a.back() == b.back());
  if (size < 8) return same_at(std::uint32_t{}, 0) && same_at(std::uint32_t{}, size - 4);
  for (std::size_t at = 0; at + 8 < size; at += 8) {
    if (!same_at(std::uint64_t{}, at)) return false;
  }
  return same_at(std::uint64_t{}, size - 8);
}

// The extensions' programs come first in the block, where find_extension() looks for them.
struct ArraysInBlock {
  Tables& tables;

  template <class Visit>
  void for_each(const Visit& visit) {
    View<char> programs[extension_count];
    for (View<char>& program : programs) visit(program);
    tables.for_each(visit);
  }
};

}  // namespace

std::uint64_t name_hash(NamespaceId space, std::string_view local) {
  return hash_bytes(local, index_of(space));
}

bool Tables::open(std::string_view bytes) {
  ArraysInBlock arrays{*this};
  return open_arrays(bytes, tables_mark, arrays) && header.size() == 1;
}

std::string_view find_extension(std::string_view tables, ExtensionKind kind) {
  const char* const words = tables.data() + place_of_extension(kind);
  return {tables.data() + load_word<std::uint64_t>(words),
          load_word<std::uint64_t>(words + sizeof(std::uint64_t))};
}

NamespaceId Tables::find_namespace(std::string_view uri) const {
  for (std::uint32_t i = 0; i < namespaces.size(); ++i) {
    if (text_of(text, namespaces[i].uri) == uri) return NamespaceId{i};
  }
  return none<NamespaceId>;
}

KnownName Tables::find_name(NamespaceId space, std::string_view local) const {
  if (space == none<NamespaceId>) return {foreign_name, foreign_name};
  const NameId others = namespaces[space].others;
  const std::size_t mask = name_buckets.size() - 1;
  for (std::size_t bucket = name_hash(space, local) & mask;; bucket = (bucket + 1) & mask) {
    const NameId name = name_buckets[bucket];
    if (name == none<NameId>) return {others, others};
    if (names[name].space == space && same_name(local_of(name), local)) return {name, others};
  }
}

KnownName Tables::known_name(NameId name) const {
  const NamespaceId space = names[name].space;
  return {name, space == none<NamespaceId> ? foreign_name : namespaces[space].others};
}

std::uint32_t Tables::look_up(Slice name_map, KnownName name) const {
  const std::span<const tables::NameEntry> map = name_entries[name_map];
  const tables::NameEntry* entry = find_entry(map, name.id);
  if (entry == nullptr) entry = find_entry(map, name.others);
  if (entry == nullptr) entry = find_entry(map, foreign_name);
  return entry == nullptr ? no_index : entry->value;
}

bool Tables::holds(GuardId guard, const std::uint64_t* registers) const {
  for (const tables::RegisterTest& test : register_tests[guards[guard]]) {
    if (test.only_if_reg != no_index && registers[test.only_if_reg] != test.only_if_value) continue;
    if (registers[test.reg] < test.low || registers[test.reg] > test.high) return false;
  }
  return true;
}

void Tables::run(ActionId action, std::uint64_t* registers) const {
  for (const tables::RegisterUpdate& update : register_updates[actions[action]]) {
    std::uint64_t& value = registers[update.reg];
    value =
        update.kind == tables::UpdateKind::set ? update.value : std::min(value + 1, update.value);
  }
}

bool Tables::holds(FormulaId formula, std::span<const std::uint64_t> bits) const {
  const auto is_bit = [](const tables::Formula& node) {
    return node.kind == tables::FormulaKind::bit_set || node.kind == tables::FormulaKind::bit_clear;
  };
  const auto bit_holds = [&](const tables::Formula& node) {
    const bool is_set = (bits[node.bit / 64] >> (node.bit % 64) & 1) != 0;
    return is_set == (node.kind == tables::FormulaKind::bit_set);
  };
  const tables::Formula& node = formulas[formula];
  if (is_bit(node)) return bit_holds(node);
  const bool decisive = node.kind == tables::FormulaKind::any_of;
  for (const FormulaId id : formula_operands[node.operands]) {
    const tables::Formula& operand = formulas[id];
    if ((is_bit(operand) ? bit_holds(operand) : holds(id, bits)) == decisive) return decisive;
  }
  return !decisive;
}

}  // namespace hedge
