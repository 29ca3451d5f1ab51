#include "runtime/cli/summary.h"

#include <algorithm>
#include <cstring>
#include <tuple>

#include "runtime/support/message.h"
#include "runtime/support/utf8.h"

namespace hedge::cli {
namespace {

constexpr std::size_t most_groups = 10'000;
constexpr std::size_t most_droppable_values = 20'000;
constexpr std::uint32_t values_shown = 5;
// A little more than Quoted shows, so that it adds its dots.
constexpr std::size_t longest_counted_value = 104;

// "/order/item[2]/price" becomes "/order/item/price".
void write_without_places(Text& out, std::string_view path) {
  for (std::size_t open = 0; (open = path.find('[')) != std::string_view::npos;) {
    out << std::string_view(path.data(), open);
    path.remove_prefix(std::min(path.find(']', open), path.size() - 1) + 1);
  }
  out << path;
}

std::string_view up_to(std::string_view text, char end) {
  return {text.data(), std::min(text.find(end), text.size())};
}

bool fill_with_numbers(Buffer<std::uint32_t>& numbers, std::size_t count) {
  if (!numbers.resize(count)) return false;
  for (std::uint32_t i = 0; i < count; ++i) numbers[i] = i;
  return true;
}

}  // namespace

void Summary::add(const Result& result, Order order) {
  if (result.is_first_part) ++documents_;
  errors_ += result.errors.size();
  warnings_ += result.warnings.size();
  for (const hedge_error& error : result.errors) add_error(error, false, result.file, order);
  for (const hedge_error& warning : result.warnings) add_error(warning, true, result.file, order);
}

void Summary::add_error(const hedge_error& error, bool is_warning, std::string_view file,
                        Order order) {
  const std::string_view code = error.code;
  key_.clear();
  key_ << (is_warning ? "warning:" : "") << code << " ";
  const bool has_id = error.finding != nullptr && *error.finding->rule != '\0';
  if (has_id) key_ << Message(Quoted{error.finding->rule}).view() << " ";
  write_without_places(key_, error.path);
  // Several assertions may fail at one place.
  if (!has_id && (error.finding != nullptr || code.find("assert") != std::string_view::npos)) {
    key_ << "\n" << error.schema_file << ":" << error.schema_line << ":" << error.schema_column;
  }
  const std::uint32_t number = find_group(key_.view());
  if (number == TextSet::absent) return;
  Group& group = groups_[number];
  ++group.count;
  if (group.last_document != documents_) ++group.documents;
  group.last_document = documents_;
  if (order < group.order) {
    Message example(file_of(error, file));
    if (error.line != 0) example << ":" << error.line << ":" << error.column;
    set_example(group, order, (example << ": " << error.message).view());
  }
  if (*error.value == '\0' && code != "invalid-value") return;
  const std::uint32_t value =
      find_value(number, whole_characters(error.value, longest_counted_value));
  if (value != TextSet::absent) ++values_[value].count;
}

void Summary::set_example(Group& group, Order order, std::string_view example) {
  group.order = order;
  group.example = examples_.add(example);
  check_memory(group.example != TextSet::absent);
}

std::uint32_t Summary::find_group(std::string_view key) {
  if (const std::uint32_t number = group_keys_.find(key); number != TextSet::absent) return number;
  const Message elsewhere(up_to(key, ' '), " (elsewhere)");
  const std::uint32_t number =
      group_keys_.add(groups_.size() < most_groups ? key : elsewhere.view());
  return check_memory(number != TextSet::absent && groups_.resize(group_keys_.size(), {}))
             ? number
             : TextSet::absent;
}

std::uint32_t Summary::find_value(std::uint32_t number, std::string_view text) {
  if (droppable_values_ == most_droppable_values) drop_rare_values();
  key_.clear();
  key_ << std::string_view(reinterpret_cast<const char*>(&number), sizeof number) << text;
  const std::uint32_t value = value_keys_[current_keys_].add(key_.view());
  if (!check_memory(value != TextSet::absent)) return TextSet::absent;
  if (value < values_.size()) return value;
  Group& group = groups_[number];
  const bool is_never_dropped = group.values_seen < values_shown;
  if (is_never_dropped) {
    ++group.values_seen;
  } else {
    ++droppable_values_;
  }
  return check_memory(values_.push({number, 0, !group.has_lost_values, is_never_dropped}))
             ? value
             : TextSet::absent;
}

void Summary::drop_rare_values() {
  Buffer<std::uint64_t> counts;
  for (const Value& value : values_) {
    if (!value.is_never_dropped && !check_memory(counts.push(value.count))) return;
  }
  std::uint64_t* const median = counts.begin() + counts.size() / 2;
  std::nth_element(counts.begin(), median, counts.end());
  const TextSet& old_keys = value_keys_[current_keys_];
  TextSet& new_keys = value_keys_[current_keys_ ^= 1];
  new_keys.clear();
  droppable_values_ = 0;
  for (std::uint32_t i = 0; i < values_.size(); ++i) {
    const Value value = values_[i];
    if (!value.is_never_dropped && value.count <= *median) {
      groups_[value.group].has_lost_values = true;
    } else if (check_memory(new_keys.add(old_keys[i]) != TextSet::absent)) {
      values_[new_keys.size() - 1] = value;
      droppable_values_ += value.is_never_dropped ? 0 : 1;
    }
  }
  values_.truncate(new_keys.size());
}

std::string_view Summary::text_of_value(std::uint32_t value) const {
  std::string_view key = value_keys_[current_keys_][value];
  key.remove_prefix(sizeof(std::uint32_t));
  return key;
}

void Summary::add(const Summary& other) {
  errors_ += other.errors_;
  warnings_ += other.warnings_;
  Buffer<std::uint32_t> numbers;
  if (!check_memory(other.has_memory_ && numbers.resize(other.groups_.size()))) return;
  // A count stays exact only if neither thread has lost values that could belong to it.
  Buffer<bool> is_doubtful;
  for (std::uint32_t i = 0; i < other.groups_.size(); ++i) {
    const Group& from = other.groups_[i];
    if ((numbers[i] = find_group(other.group_keys_[i])) == TextSet::absent) return;
    Group& group = groups_[numbers[i]];
    if (!check_memory(is_doubtful.resize(groups_.size(), false))) return;
    is_doubtful[numbers[i]] |= group.count != 0 && from.has_lost_values;
    group.count += from.count;
    group.documents += from.documents;
    if (from.order < group.order) set_example(group, from.order, other.examples_[from.example]);
  }
  for (std::uint32_t i = 0; i < other.values_.size(); ++i) {
    const Value& from = other.values_[i];
    const std::uint32_t value = find_value(numbers[from.group], other.text_of_value(i));
    if (value == TextSet::absent) return;
    values_[value].count += from.count;
    values_[value].is_exact &= from.is_exact;
  }
  for (std::uint32_t i = 0; i < other.groups_.size(); ++i) {
    groups_[numbers[i]].has_lost_values |= other.groups_[i].has_lost_values;
  }
  for (Value& value : values_) {
    if (value.group < is_doubtful.size() && is_doubtful[value.group]) value.is_exact = false;
  }
}

void Summary::write_group(Text& out, std::uint32_t number,
                          std::span<const std::uint32_t> values) const {
  constexpr std::size_t count_width = 8;
  const Group& group = groups_[number];
  const std::size_t digits = Message(group.count).view().size();
  out << "\n";
  out.repeat(' ', count_width - std::min(digits, count_width));
  std::string_view title = up_to(group_keys_[number], '\n');
  if (title.ends_with(' ')) title.remove_suffix(1);
  out << group.count << "  " << ForTerminal{title} << " in " << Counted{group.documents, "document"}
      << "\n";
  const auto start_line = [&](std::string_view label) -> Text& {
    out.repeat(' ', count_width + 2);
    return out << label;
  };
  for (std::size_t i = 0; i < std::min<std::size_t>(values.size(), values_shown); ++i) {
    const Value& value = values_[values[i]];
    (i == 0 ? start_line("values:  ") : out << ", ")
        << Message(Quoted{text_of_value(values[i])}).view() << " (" << value.count
        << (value.is_exact ? ")" : " or more)");
  }
  if (!values.empty())
    out << (values.size() > values_shown || group.has_lost_values ? ", ...\n" : "\n");
  start_line("example: ") << ForTerminal{examples_[group.example]} << "\n";
}

void Summary::write(Text& out, const VerdictCounts& verdicts) const {
  Buffer<std::uint32_t> groups;
  Buffer<std::uint32_t> values;
  if (!has_memory_ || !fill_with_numbers(groups, groups_.size()) ||
      !fill_with_numbers(values, values_.size())) {
    return out.note_lack_of_memory();
  }
  out << Counted{errors_, "error"};
  if (warnings_ != 0) out << " and " << Counted{warnings_, "warning"};
  out << " in " << Counted{verdicts.total(), "document"};
  write_verdict_counts(out, verdicts, "valid");
  out << "\n";
  std::ranges::sort(groups, {},
                    [&](std::uint32_t i) { return std::pair(~groups_[i].count, group_keys_[i]); });
  std::ranges::sort(values, {}, [&](std::uint32_t i) {
    return std::tuple(values_[i].group, ~values_[i].count, text_of_value(i));
  });
  for (const std::uint32_t group : groups) {
    const auto own = std::ranges::equal_range(values, group, {},
                                              [&](std::uint32_t i) { return values_[i].group; });
    write_group(out, group, {own.begin(), own.end()});
  }
}

}  // namespace hedge::cli
