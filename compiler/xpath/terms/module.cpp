#include "compiler/xpath/terms/module.h"

#include "runtime/support/hash.h"

namespace hedge::compiler::xpath {

std::size_t Module::TermIdentity::operator()(const Term& term) const {
  std::uint64_t hash = static_cast<std::uint64_t>(term.code) << 8 | term.mode;
  const auto mix = [&](std::uint64_t word) {
    hash = fold_multiply(hash ^ word, 0x9e3779b97f4a7c15);
  };
  mix(std::uint64_t{term.a} << 32);
  mix(term.b);
  for (const Term* const operand : term.operands) mix(reinterpret_cast<std::uintptr_t>(operand));
  return hash;
}

bool Module::TermIdentity::operator()(const Term& a, const Term& b) const {
  return a.code == b.code && a.mode == b.mode && a.flags == b.flags && a.a == b.a && a.b == b.b &&
         a.type == b.type && a.operands == b.operands;
}

Module::Module(ProgramOptions how) : options(how) {
  arrays.header.emplace_back();
  arrays.symbols.emplace_back();  // other_symbol
}

const Term* Module::make(Term term) {
  infer_facts(term, *this);
  return &*terms_.insert(std::move(term)).first;
}

const Term* Module::remake(const Term& term, std::vector<const Term*> operands) {
  if (operands == term.operands) return &term;
  return make({term.code, std::move(operands), term.mode, term.a, term.b, term.flags, term.type});
}

const Term* Module::string(std::string_view text) {
  const Slice slice = add_text(text);
  return make({.code = Code::string, .a = slice.first, .b = slice.count});
}

const Term* Module::number(Type type, std::int64_t bits, std::uint8_t scale) {
  return make({Code::number,
               {},
               static_cast<std::uint8_t>(type),
               static_cast<std::uint32_t>(bits),
               static_cast<std::uint32_t>(bits >> 32),
               scale});
}

const Term* Module::condition(const Term* value) {
  if (value->type.is_one(Type::boolean)) return value;
  return make({value->type.is_nodes() ? Code::exists : Code::truth, {value}});
}

Slice Module::add_text(std::string_view text) {
  const auto [entry, is_new] = texts_.try_emplace(std::string(text));
  if (is_new) entry->second = append_all(arrays.text, text);
  return entry->second;
}

std::string Module::text_at(Slice slice) const {
  return {arrays.text.begin() + slice.first, arrays.text.begin() + slice.first + slice.count};
}

std::uint32_t Module::add_data(std::string_view bytes) {
  const auto [entry, is_new] = data_.try_emplace(std::string(bytes), arrays.data.size());
  if (is_new) {
    arrays.text.resize((arrays.text.size() + 7) / 8 * 8);
    arrays.data.push_back(append_all(arrays.text, bytes));
  }
  return entry->second;
}

tree::Symbol Module::add_symbol(tree::Kind kind, std::string_view uri, std::string_view local) {
  const bool is_attribute = kind == tree::Kind::attribute;
  const auto [entry, is_new] =
      symbols_.try_emplace(std::string(local).append(is_attribute ? "@" : " ").append(uri),
                           static_cast<tree::Symbol>(arrays.symbols.size()));
  if (is_new) arrays.symbols.push_back({add_text(uri), add_text(local), is_attribute});
  return entry->second;
}

std::uint32_t Module::add_type(const SequenceType& type) {
  std::string key = to_string(type);
  if (const auto known = types_.find(key); known != types_.end()) return known->second;
  std::vector<std::uint32_t> parts;
  for (const SequenceType& part : type.parts) parts.push_back(add_type(part));
  const bool is_element = type.kinds == bit_of(tree::Kind::element);
  const bool has_symbol = options.optimizes && type.uri && type.local &&
                          (is_element || type.kinds == bit_of(tree::Kind::attribute));
  arrays.types.push_back(
      {.type = type.type,
       .occurrence = type.occurrence,
       .kinds = type.kinds,
       .annotation = type.annotation,
       .has_uri = type.uri.has_value(),
       .has_local = type.local.has_value(),
       .is_nillable = type.is_nillable,
       .symbol = has_symbol ? add_symbol(is_element ? tree::Kind::element : tree::Kind::attribute,
                                         *type.uri, *type.local)
                            : tree::other_symbol,
       .uri = add_text(type.uri.value_or("")),
       .local = add_text(type.local.value_or("")),
       .parts = append_all(arrays.words, parts)});
  return types_[std::move(key)] = static_cast<std::uint32_t>(arrays.types.size() - 1);
}

std::uint32_t Module::add_caches(std::uint32_t count) {
  return (arrays.header[0].cache_count += count) - count;
}

unsigned traits_of(LibraryId function) {
  using namespace traits;
  static constexpr unsigned all[] = {
#define HEDGE_X(id, name, signature, traits) traits,
      HEDGE_XPATH_LIBRARY(HEDGE_X)
#undef HEDGE_X
  };
  return all[index_of(function)];
}

}  // namespace hedge::compiler::xpath
