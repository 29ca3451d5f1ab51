#include "compiler/xpath/optimize/joins.h"

#include <algorithm>

#include "compiler/xpath/optimize/optimize.h"
#include "compiler/xpath/optimize/paths.h"

namespace hedge::compiler::xpath {
namespace {

bool may_be_text(const Term& term) {
  const Type type = term.type.type;
  return type == Type::node || type == Type::item || type == Type::any_atomic || is_textual(type);
}

bool is_equality_of_texts(const Term& term) {
  return (term.code == Code::value_comparison || compares_as_texts(term)) &&
         static_cast<Relation>(term.mode) == Relation::equal && may_be_text(term[0]) &&
         may_be_text(term[1]);
}

// A predicate's `key = sought`, where only the key depends on the item.
struct Equality {
  const Term* key;
  const Term* sought;
  bool has_single_keys;
};

std::optional<Equality> find_equality(const Term& predicate) {
  if (predicate.code == Code::truth) return find_equality(predicate[0]);
  if (predicate.code == Code::all_of) {
    for (const Term* const part : predicate.operands) {
      if (const std::optional<Equality> found = find_equality(*part)) return found;
    }
  }
  if (!is_equality_of_texts(predicate)) return std::nullopt;
  for (const std::size_t side : {0, 1}) {
    const Term& key = predicate[side];
    const Term& sought = predicate[1 - side];
    if ((key.uses & uses::focus) != 0 && (sought.uses & (uses::focus | uses::unknown)) == 0 &&
        rate_of(sought) > rate_beside_focus(key)) {
      return Equality{&key, &sought, predicate.code == Code::value_comparison};
    }
  }
  return std::nullopt;
}

struct NamedStep {
  Axis axis;
  std::uint32_t symbol;
};

class Indexer {
 public:
  Indexer(Module& module, Rate rate) : module_(module), paths_(module), rate_(rate) {}

  // items[key = sought]
  const Term* filter(const Term& term) {
    const std::optional<Equality> equality = find_equality(term[1]);
    if (!equality) return nullptr;
    const Rate index_rate = std::max(rate_of(term[0]), rate_beside_focus(*equality->key));
    if (index_rate < rate_ && index_rate < rate_of(*equality->sought)) {
      return with_rest(join({Axis::self, 0}, &term[0], *equality, &term), term[1]);
    }
    if (rate_beside_focus(*equality->key) > per_document ||
        rate_of(*equality->sought) < per_context)
      return nullptr;
    const auto [start, last] = split_last_step(&term[0]);
    const std::optional<NamedStep> step = named_step(*last);
    if (!step) return nullptr;
    const Term* const found =
        with_rest(join_on_axis(*step, *equality, module_.remake(term, {last, &term[1]})), term[1]);
    return start == nullptr ? found : module_.make({Code::map, {start, found}});
  }

  const Term* filter_by_text(const Term& term) {
    const Term* const text = module_.make({.code = Code::string, .a = term[1].a, .b = term[1].b});
    return join({Axis::self, 0}, &term[0], {&term[1][0], text, false}, &term);
  }

  const Term* comparison(const Term& term) {
    if (!is_equality_of_texts(term)) return nullptr;
    for (const std::size_t side : {1, 0}) {
      const Term& many = term[side];
      const Term& other = term[1 - side];
      if (!many.is_single() && rate_of(many) < std::min(rate_, rate_of(other))) {
        return module_.make(
            {Code::member, {&other, index(&many, module_.make({Code::context}), false)}});
      }
      // preceding::name/key = other
      const auto [first, key] = split_first_step(&many);
      const std::optional<NamedStep> step = named_step(*first);
      if (step && first->code == Code::step && rate_beside_focus(*key) <= per_document &&
          (other.uses & uses::unknown) == 0) {
        const Term* const plain = module_.make(
            {Code::choose, {&term, module_.make({Code::context}), module_.make({Code::empty})}});
        return module_.make({Code::exists, {join_on_axis(*step, {key, &other, false}, plain)}});
      }
    }
    return nullptr;
  }

  // contains(list, concat(' ', word, ' '))
  const Term* contains(const Term& term) {
    if (term.operands.size() != 2 || rate_of(term[0]) >= std::min(rate_, rate_of(term[1])))
      return nullptr;
    const Term& concat = term[1];
    if (!is_call_of(concat, LibraryId::concat) || concat.operands.size() != 3 ||
        &concat[0] != &concat[2] || concat[0].code != Code::string || concat[0].b != 1) {
      return nullptr;
    }
    const auto separator = static_cast<std::uint8_t>(module_.text_of(concat[0])[0]);
    return module_.make({Code::in_word_list,
                         {module_.make({Code::word_index, {&term[0]}, separator}), &concat[1]},
                         separator});
  }

 private:
  const Term* index(const Term* items, const Term* key, bool has_single) {
    return module_.make({.code = Code::index,
                         .operands = {items, key},
                         .flags = has_single ? has_single_keys : std::uint16_t{0}});
  }

  const Term* join(NamedStep step, const Term* items, const Equality& equality, const Term* plain) {
    const Term* const table = index(items, equality.key, equality.has_single_keys);
    return module_.make({Code::join,
                         {table, equality.sought, plain},
                         static_cast<std::uint8_t>(step.axis),
                         step.symbol,
                         0,
                         table->flags,
                         {plain->type.type, Occurrence::any, plain->type.kinds}});
  }

  const Term* join_on_axis(NamedStep step, const Equality& equality, const Term* plain) {
    return join(step, module_.make({Code::named_below, {}, 1, step.symbol}), equality, plain);
  }

  // The equality may be only a part of the predicate.
  const Term* with_rest(const Term* join, const Term& predicate) {
    if (predicate.code != Code::all_of) return join;
    return module_.make(
        {.code = Code::filter, .operands = {join, &predicate}, .flags = is_boolean});
  }

  std::optional<NamedStep> named_step(const Term& term) const {
    if (term.code == Code::named_child && !term.is_single() && term.operands.empty())
      return NamedStep{Axis::child, term.a};
    if (term.code == Code::named_below && term.mode == 0)
      return NamedStep{Axis::descendant, term.a};
    if (term.code != Code::step) return std::nullopt;
    const auto axis = static_cast<Axis>(term.mode);
    const TypeRecord& test = module_.arrays.types[term.a];
    const bool goes_sideways = axis == Axis::following || axis == Axis::following_sibling ||
                               axis >= Axis::preceding_sibling;
    if (!goes_sideways || test.symbol == tree::other_symbol || test.annotation != Type::item ||
        test.kinds != bit_of(tree::Kind::element)) {
      return std::nullopt;
    }
    return NamedStep{axis, index_of(test.symbol)};
  }

  // The first is null for a path of one step.
  std::pair<const Term*, const Term*> split_last_step(const Term* path) {
    const Term* start = nullptr;
    if (path->code == Code::map) {
      start = path->operands[0];
      path = path->operands[1];
    }
    for (; path->code == Code::named_child && !path->operands.empty(); path = path->operands[0]) {
      const Term* const step = module_.remake(*path, {});
      start = start == nullptr ? step : paths_.map(start, step);
    }
    return {start, path};
  }

  std::pair<const Term*, const Term*> split_first_step(const Term* path) {
    if (path->code == Code::document_order && path->type.is_nodes())
      return split_first_step(path->operands[0]);
    if (!is_plain_map(*path) && !is_plain_filter(*path))
      return {path, module_.make({Code::context})};
    const auto [first, rest] = split_first_step(path->operands[0]);
    return {first, path->code == Code::map ? paths_.map(rest, path->operands[1])
                                           : module_.remake(*path, {rest, path->operands[1]})};
  }

  Module& module_;
  Paths paths_;
  Rate rate_;
};

}  // namespace

bool seeks_text(const Term& term) {
  return is_plain_filter(term) && term[1].code == Code::has_text &&
         static_cast<Relation>(term[1].mode) == Relation::equal && rate_of(term) <= per_document &&
         term[0].type.is_nodes();
}

const Term* with_shared_index(Module& module, const Term& term) {
  return Indexer(module, every_time).filter_by_text(term);
}

const Term* with_index(Module& module, const Term& term, Rate rate) {
  Indexer indexer(module, rate);
  if (is_plain_filter(term)) return indexer.filter(term);
  if (term.code == Code::general_comparison) return indexer.comparison(term);
  return is_call_of(term, LibraryId::contains) ? indexer.contains(term) : nullptr;
}

}  // namespace hedge::compiler::xpath
