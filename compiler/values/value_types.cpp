// The table of types, and the types that are made of others.
#include "compiler/values/value_types.h"

#include <algorithm>
#include <utility>

#include "compiler/regex/regex.h"
#include "compiler/values/literals.h"
#include "compiler/values/records.h"

namespace hedge::compiler {
namespace {

using values::Form;
using values::Plan;
using values::WhiteSpace;
using Kind = ValueRecipe::Kind;

// Spells a recipe so that two are spelled alike only if they are the same, locations apart.
class RecipeKey {
 public:
  explicit RecipeKey(const ValueRecipe& recipe) {
    add(static_cast<std::size_t>(recipe.kind));
    add(recipe.name);
    add(static_cast<std::size_t>(recipe.version));
    if (recipe.kind == Kind::builtin) return;
    add(recipe.value);
    add(recipe.pattern);
    add(recipe.operands.size());
    for (const ValueTypeId operand : recipe.operands) add(index_of(operand));
    for (const Facet& facet : recipe.facets) {
      add(static_cast<std::size_t>(facet.kind) * 2 + (facet.fixed ? 1 : 0));
      add(facet.value);
      add(facet.message);
    }
  }

  std::string text;

 private:
  // Seven bits to a byte.
  void add(std::size_t number) {
    for (; number >= 0x80; number >>= 7) text.push_back(static_cast<char>(number | 0x80));
    text.push_back(static_cast<char>(number));
  }
  void add(const std::string& part) {
    add(part.size());
    text += part;
  }
  void add(const Literal& value) {
    add(value.text);
    add(value.bindings.size());
    for (const auto& [prefix, uri] : value.bindings) {
      add(prefix);
      add(uri);
    }
  }
  void add(const TokenPattern& pattern) {
    add(static_cast<std::size_t>(pattern.kind));
    if (pattern.kind == TokenPattern::Kind::token) add(index_of(pattern.token));
    add(pattern.operands.size());
    for (const TokenPattern& operand : pattern.operands) add(operand);
  }
};

Regex regex_of(const TokenPattern& pattern, Interner<LeafId, ValueTypeId>& leaves) {
  if (pattern.kind == TokenPattern::Kind::token) {
    return {Regex::Kind::leaf, {}, leaves.intern(pattern.token)};
  }
  Regex regex{pattern.kind == TokenPattern::Kind::choice ? Regex::Kind::choice
                                                         : Regex::Kind::sequence};
  for (const TokenPattern& operand : pattern.operands) {
    regex.operands.push_back(regex_of(operand, leaves));
  }
  if (pattern.kind != TokenPattern::Kind::one_or_more) return regex;
  Regex repeat{Regex::Kind::repeat, {}, none<LeafId>, 1, values::unlimited};
  repeat.operands.push_back(std::move(regex));
  return repeat;
}

// Whether one look-up can stand for both types.
bool are_like_literals(const values::Type& a, const values::Type& b) {
  return a.plan == Plan::literals && b.plan == Plan::literals && a.form == b.form &&
         a.white_space == b.white_space && a.role == b.role && a.version == b.version;
}

}  // namespace

ValueTables ValueTypes::tables() const {
  const auto view = []<class T>(const Vector<T>& array) {
    return View<T>(array.data(), array.size());
  };
  return {view(arrays_.types),       view(arrays_.members), view(arrays_.constants),
          view(arrays_.patterns),    view(arrays_.nodes),   view(arrays_.class_ranges),
          view(arrays_.transitions), view(arrays_.words),   view(arrays_.bytes),
          view(arrays_.text)};
}

std::optional<ValueTypeId> ValueTypes::find(const ValueRecipe& recipe) const {
  const auto known = ids_.find(RecipeKey(recipe).text);
  if (known == ids_.end()) return std::nullopt;
  return known->second;
}

ValueTypeId ValueTypes::add(Entry entry, values::Type record) {
  const auto type = static_cast<ValueTypeId>(entries_.size());
  record.plan = plan_of(record, tables());
  entry.needs_bindings = record.form == Form::qualified_name || record.form == Form::notation;
  entry.has_assertions = record.assertions.count != 0;
  for (const ValueTypeId member : tables().members[record.members]) {
    entry.needs_bindings |= needs_bindings(member);
    entry.has_assertions |= has_assertions(member);
  }
  ids_.emplace(RecipeKey(entry.recipe).text, type);
  entries_.push_back(std::move(entry));
  arrays_.types.push_back(record);
  return type;
}

ValueTypes::Entry ValueTypes::derived_entry(ValueTypeId base, ValueRecipe recipe) const {
  return {.recipe = std::move(recipe), .variety = variety(base), .base = base};
}

values::Type ValueTypes::composite(Form form, std::span<const ValueTypeId> members) {
  values::Type result;
  result.form = form;
  if (form == Form::list || form == Form::tokens) result.white_space = WhiteSpace::collapse;
  result.members = append_all(arrays_.members, members);
  result.holds_ids =
      std::ranges::any_of(members, [&](ValueTypeId member) { return record(member).holds_ids; });
  for (const ValueTypeId member : members) {
    if (record(member).holds_ids) result.version = std::max(result.version, record(member).version);
  }
  return result;
}

ValueTypeId ValueTypes::string_type(Kind kind, WhiteSpace rule, std::uint64_t longest) {
  if (const std::optional<ValueTypeId> known = find({kind})) return *known;
  values::Type result;
  result.white_space = rule;
  result.max_length = longest;
  result.facets = longest == values::unlimited ? 0 : values::has_length;
  result.name = append_all(arrays_.text, std::string_view("untyped text"));
  return add({{kind}, Variety::any}, result);
}

ValueTypeId ValueTypes::any_text() {
  return string_type(Kind::any_text, WhiteSpace::preserve, values::unlimited);
}

ValueTypeId ValueTypes::empty_text() {
  return string_type(Kind::empty_text, WhiteSpace::preserve, 0);
}

ValueTypeId ValueTypes::blank_text() {
  return string_type(Kind::blank_text, WhiteSpace::collapse, 0);
}

ValueTypeId ValueTypes::list_of(ValueTypeId item, XsdVersion version) {
  ValueRecipe recipe{.kind = Kind::list, .operands = {item}, .version = version};
  if (const std::optional<ValueTypeId> known = find(recipe)) return *known;
  values::Type list = composite(Form::list, {&item, 1});
  list.version = version;
  return add({std::move(recipe), Variety::list}, list);
}

ValueTypeId ValueTypes::union_of(std::span<const ValueTypeId> members) {
  ValueRecipe recipe{Kind::union_of, {members.begin(), members.end()}};
  if (const std::optional<ValueTypeId> known = find(recipe)) return *known;
  const auto is_like_first = [&](ValueTypeId member) {
    return are_like_literals(record(members[0]), record(member));
  };
  if (members.empty() || !std::ranges::all_of(members, is_like_first)) {
    return add({std::move(recipe)}, composite(Form::choice, members_to_try(members)));
  }
  // A choice of literal strings is one enumeration.
  const values::Type& first = record(members[0]);
  values::Type merged;
  merged.form = first.form;
  merged.white_space = first.white_space;
  merged.role = first.role;
  merged.version = first.version;
  merged.holds_ids = first.holds_ids;
  merged.name = first.name;
  std::vector<values::Constant> constants;
  for (const ValueTypeId member : members) {
    append_all(constants, tables().constants[record(member).enumeration]);
  }
  set_enumeration(constants, merged, arrays_);
  return add({std::move(recipe)}, merged);
}

// Opens plain unions, drops repeats, and joins runs of literals.
std::vector<ValueTypeId> ValueTypes::members_to_try(std::span<const ValueTypeId> members) {
  Interner<LeafId, ValueTypeId> flat;
  for (const ValueTypeId member : members) {
    if (recipe(member).kind == Kind::union_of && record(member).form == Form::choice) {
      for (const ValueTypeId inner : tables().members[record(member).members]) flat.intern(inner);
    } else {
      flat.intern(member);
    }
  }
  std::vector<std::vector<ValueTypeId>> runs;
  for (const LeafId id : flat.ids()) {
    if (runs.empty() || !are_like_literals(record(runs.back()[0]), record(flat[id]))) {
      runs.emplace_back();
    }
    runs.back().push_back(flat[id]);
  }
  std::vector<ValueTypeId> result;
  for (const auto& run : runs) result.push_back(run.size() == 1 ? run[0] : union_of(run));
  return result;
}

ValueTypeId ValueTypes::except(ValueTypeId base, ValueTypeId excluded) {
  ValueRecipe recipe{Kind::except, {base, excluded}};
  if (const std::optional<ValueTypeId> known = find(recipe)) return *known;
  values::Type result = composite(Form::except, recipe.operands);
  result.holds_ids = record(base).holds_ids;
  return add({std::move(recipe)}, result);
}

ValueTypeId ValueTypes::exact_texts(std::span<const std::string> texts) {
  std::vector<Facet> facets;
  for (const std::string& text : texts) facets.push_back({FacetKind::enumeration, {text}});
  return facets.empty() ? union_of({}) : llvm::cantFail(restrict(*builtin("string"), facets));
}

// The base stays the first operand, since that gives a text its value.
ValueTypeId ValueTypes::spelled_as(ValueTypeId base, std::span<const std::string> texts) {
  if (base == builtin("string")) return exact_texts(texts);
  return except(base, except(any_text(), exact_texts(texts)));
}

ValueTypeId ValueTypes::not_spelled_as(ValueTypeId base, std::span<const std::string> texts) {
  return texts.empty() ? base : except(base, exact_texts(texts));
}

ValueTypeId ValueTypes::tokens(const TokenPattern& pattern) {
  ValueRecipe recipe{.kind = Kind::tokens, .pattern = pattern};
  if (const std::optional<ValueTypeId> known = find(recipe)) return *known;
  Interner<LeafId, ValueTypeId> leaves;
  const Regex regex = regex_of(pattern, leaves);
  IndexVector<LeafId, Slice> letters;
  std::vector<ValueTypeId> members;
  for (const LeafId leaf : leaves.ids()) {
    members.push_back(leaves[leaf]);
    letters.add(append_all(arrays_.words, std::vector{index_of(leaves[leaf])}));
  }
  values::Type result = composite(Form::tokens, members);
  result.holds_ids = false;  // a token may match several types, so it has no one role
  result.nodes = add_nodes(regex, letters, arrays_);
  return add({std::move(recipe)}, result);
}

ValueTypeId ValueTypes::without_ids(ValueTypeId type) {
  if (!record(type).holds_ids) return type;
  ValueRecipe recipe{Kind::without_ids, {type}};
  if (const std::optional<ValueTypeId> known = find(recipe)) return *known;
  values::Type result = record(type);
  result.role = IdRole::other;
  result.holds_ids = false;
  return add(derived_entry(type, std::move(recipe)), result);
}

const Facet* ValueTypes::facet_in_force(ValueTypeId type, FacetKind kind) const {
  for (; type != none<ValueTypeId>; type = entry(type).base) {
    const Entry& step = entry(type);
    const std::vector<Facet>& facets = step.implied.empty() ? step.recipe.facets : step.implied;
    const auto found = std::ranges::find(facets, kind, &Facet::kind);
    if (found != facets.end()) return &*found;
  }
  return nullptr;
}

std::optional<std::string> ValueTypes::why_invalid(ValueTypeId type, const Literal& value) const {
  return LiteralChecker(*this).why_invalid(type, value);
}

bool ValueTypes::same_value(ValueTypeId type, const Literal& value, ValueTypeId other_type,
                            const Literal& other) const {
  LiteralChecker checker(*this);
  return checker.accepts(type, value) && checker.accepts(other_type, other) &&
         checker.key_of(type, value) == checker.key_of(other_type, other);
}

}  // namespace hedge::compiler
