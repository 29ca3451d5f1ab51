#include "compiler/analysis/values/likely_texts.h"

#include <algorithm>
#include <set>

#include "runtime/values/numbers.h"

namespace hedge::compiler {
namespace {

using values::Form;

// So many of the items found are repeated to each length that a list's facets name.
constexpr std::size_t most_repeated = 40;

std::vector<std::string> usual_texts(Form form) {
  switch (form) {
    case Form::string: return {"", "a"};
    case Form::language: return {"en"};
    case Form::hex_binary: return {"", "00"};
    case Form::base64_binary: return {"", "AA=="};
    case Form::boolean: return {"0", "1", "true", "false"};
    case Form::integer: return {"0", "1", "-1"};
    case Form::decimal: return {"0", "1", "-1", "0.5"};
    case Form::single_float:
    case Form::double_float: return {"0", "1", "-1", "0.5", "1e30", "-1e30", "INF", "-INF", "NaN"};
    case Form::duration: return {"P0D", "P1D", "P1M", "PT1S", "-P1D", "P9999Y", "-P9999Y"};
    case Form::date_time: return {"2001-01-01T12:00:00"};
    case Form::time: return {"12:00:00"};
    case Form::date: return {"2001-01-01"};
    case Form::year_month: return {"2001-01"};
    case Form::year: return {"2001"};
    case Form::month_day: return {"--01-01"};
    case Form::day: return {"---01"};
    case Form::month: return {"--01"};
    default: return {"a"};
  }
}

// Adds or takes away one, keeping the width where it can. Below zero it gives nines.
std::string counted_on(std::string digits, bool up) {
  for (auto digit = digits.rbegin(); digit != digits.rend(); ++digit) {
    if (*digit != (up ? '9' : '0')) {
      *digit += up ? 1 : -1;
      return digits;
    }
    *digit = up ? '0' : '9';
  }
  return up ? "1" + digits : digits;
}

class LikelyTexts {
 public:
  explicit LikelyTexts(const ValueTypes& types) : types_(types), tables_(types.tables()) {}

  void visit(ValueTypeId type) {
    if (!visited_.insert(type).second) return;
    const values::Type& record = types_.record(type);
    if (types_.needs_bindings(type)) add_written_values(type);
    for (const values::Constant& constant : tables_.constants[record.enumeration]) {
      add(record.form, std::string(text_of(tables_.text, constant.text)));
    }
    for (const ValueTypeId member : tables_.members[record.members]) visit(member);
    for (const std::uint32_t assertion : tables_.words[record.assertions]) {
      for (const std::string& constant : constants_in(types_.assertions()[assertion].value.text)) {
        add_neighbours(record.form, constant);
        add(record.form, "a" + constant);
      }
    }
    if (record.form == Form::list) list_lengths_.merge(lengths_of(record));
    if (!is_atomic(record.form) || record.plan == values::Plan::literals) return;
    for (const std::string& text : usual_texts(record.form)) add(record.form, text);
    add_neighbours(record.form, std::string(text_of(tables_.text, record.lower)));
    add_neighbours(record.form, std::string(text_of(tables_.text, record.upper)));
    for (const std::uint64_t length : lengths_of(record)) {
      add(record.form, text_of_length(record.form, length, "a"));
    }
    if (record.total_digits < longest_text)
      add(record.form, std::string(record.total_digits + 1, '1'));
    if (record.fraction_digits < longest_text) {
      add(record.form, "0." + std::string(record.fraction_digits + 1, '1'));
    }
  }

  std::vector<Literal> finish() {
    sort_by_length();
    const std::size_t item_count = std::min(found_.size(), most_repeated);
    for (const std::uint64_t length : list_lengths_) {
      for (std::size_t i = 0; i < item_count && length > 1; ++i) {
        Literal list = found_[i];
        if (list.text.empty() || length * list.text.size() > longest_text) continue;
        for (std::uint64_t n = 1; n < length; ++n) list.text += " " + found_[i].text;
        found_.push_back(std::move(list));
      }
    }
    sort_by_length();
    return std::move(found_);
  }

 private:
  static std::set<std::uint64_t> lengths_of(const values::Type& record) {
    if ((record.facets & values::has_length) == 0) return {};
    std::set<std::uint64_t> lengths = {record.min_length, record.min_length - 1};
    if (record.max_length != values::unlimited) lengths.insert(record.max_length + 1);
    lengths.erase(lengths.upper_bound(longest_text), lengths.end());
    return lengths;
  }

  void add(Form form, const std::string& text) {
    if (texts_.insert(text).second) found_.push_back({text});
    if (is_moment(form) && texts_.insert(text + "Z").second) found_.push_back({text + "Z"});
  }

  // Tables keep no bindings, but recipes do. A prefix is easier to write than a default namespace.
  void add_written_values(ValueTypeId type) {
    const ValueRecipe& recipe = types_.recipe(type);
    std::vector<Literal> written = {recipe.value};
    for (const Facet& facet : recipe.facets) written.push_back(facet.value);
    for (const Literal& value : written) {
      const bool is_one_name = value.text.find_first_of(" \t\n\r:") == std::string::npos;
      if (is_one_name && value.bindings.contains("")) {
        found_.push_back({"q:" + value.text, {{"q", value.bindings.at("")}}});
      } else if (!value.bindings.empty()) {
        found_.push_back(value);
      }
    }
    if (recipe.operands.size() == 1) add_written_values(recipe.operands[0]);
  }

  // Moves each run of digits by one, and by a fraction: that serves numbers and dates alike.
  void add_neighbours(Form form, const std::string& bound) {
    if (bound.empty()) return;
    add(form, bound);
    for (std::size_t first = 0; first < bound.size(); ++first) {
      const std::size_t end = std::min(bound.find_first_not_of("0123456789", first), bound.size());
      if (end == first) continue;
      const std::string digits = bound.substr(first, end - first);
      for (const std::string& moved :
           {digits, counted_on(digits, true), counted_on(digits, false)}) {
        for (const char* more : {"", ".5", "5"}) {
          const std::string text = bound.substr(0, first) + moved + more + bound.substr(end);
          add(form, text);
          if (!is_moment(form) && text[0] != '-') add(form, "-" + text);
        }
      }
      first = end;
    }
  }

  void sort_by_length() {
    std::ranges::stable_sort(found_, {},
                             [](const Literal& likely_text) { return likely_text.text.size(); });
  }

  const ValueTypes& types_;
  ValueTables tables_;
  std::set<ValueTypeId> visited_;
  std::set<std::uint64_t> list_lengths_;
  std::set<std::string> texts_;
  std::vector<Literal> found_;
};

}  // namespace

std::vector<Literal> likely_texts(const ValueTypes& types, std::span<const ValueTypeId> ids) {
  LikelyTexts collector(types);
  for (const ValueTypeId type : ids) collector.visit(type);
  return collector.finish();
}

std::vector<std::string> constants_in(std::string_view test) {
  constexpr std::string_view digits = "0123456789";
  std::vector<std::string> constants;
  for (std::size_t at = 0; (at = test.find_first_of("'\"0123456789", at)) < test.size();) {
    const bool is_number = digits.find(test[at]) != digits.npos;
    const std::size_t first = is_number ? at : at + 1;
    const std::size_t end = std::min(
        is_number ? test.find_first_not_of(digits, at) : test.find(test[at], first), test.size());
    const std::string constant(test.substr(first, end - first));
    constants.push_back(constant);
    if (is_number)
      constants.insert(constants.end(), {counted_on(constant, true), counted_on(constant, false)});
    at = is_number ? end : end + 1;
  }
  return constants;
}

std::string text_of_length(Form form, std::uint64_t length, std::string_view letters) {
  const std::uint64_t size = form == Form::hex_binary      ? 2 * length
                             : form == Form::base64_binary ? (4 * length + 2) / 3
                                                           : length;
  std::string text;
  for (std::uint64_t i = 0; i < size; ++i) {
    const char letter = letters[i % letters.size()];
    text += form == Form::hex_binary ? "0123456789ABCDEF"[letter % 16] : letter;
  }
  if (form == Form::base64_binary && size % 4 != 0) {
    text.back() = 'A';
    text.append(4 - size % 4, '=');
  }
  return text;
}

}  // namespace hedge::compiler
