// Counts errors by their kind and place, for --format=summary.
//
// Memory is bounded. Past a number of groups, a new place is counted as "elsewhere". When the table
// of values is full, its rarer half is dropped; a value that comes back then has too low a count,
// and the report says so.
// Tests: test/cli/summary.test.
#pragma once

#include <compare>
#include <cstdint>
#include <string_view>

#include "runtime/cli/report.h"
#include "runtime/reader/text/text_set.h"
#include "runtime/support/buffer.h"

namespace hedge::cli {

class Summary {
 public:
  // Where a document stands in the run. The earliest error of a group is its example, whichever
  // thread found it.
  struct Order {
    std::uint64_t file;
    std::uint64_t bundle;
    auto operator<=>(const Order&) const = default;
  };

  // The parts of one document must follow each other.
  void add(const Result& result, Order order);
  // Adds the counts of another thread.
  void add(const Summary& other);
  void write(Text& out, const VerdictCounts& verdicts) const;

 private:
  struct Group {
    std::uint64_t count = 0;
    std::uint64_t documents = 0;
    std::uint64_t last_document = 0;
    Order order = {UINT64_MAX, 0};
    std::uint32_t example = 0;  // in examples_
    std::uint32_t values_seen = 0;
    bool has_lost_values = false;
  };
  struct Value {
    std::uint32_t group;
    std::uint64_t count;
    bool is_exact;
    bool is_never_dropped;  // so that one busy group does not leave the others without values
  };

  void add_error(const hedge_error& error, bool is_warning, std::string_view file, Order order);
  // These return TextSet::absent if memory runs out.
  std::uint32_t find_group(std::string_view key);
  std::uint32_t find_value(std::uint32_t group, std::string_view text);
  void set_example(Group& group, Order order, std::string_view example);
  void drop_rare_values();
  std::string_view text_of_value(std::uint32_t value) const;
  void write_group(Text& out, std::uint32_t group, std::span<const std::uint32_t> values) const;
  bool check_memory(bool has_memory) { return has_memory_ = has_memory_ && has_memory; }

  // A key is "code path", and a line of its own for what tells one rule from another.
  TextSet group_keys_;
  Buffer<Group> groups_;
  TextSet examples_;
  // A key is the group's number and the text. Dropping moves them to the other set.
  TextSet value_keys_[2];
  unsigned current_keys_ = 0;
  Buffer<Value> values_;
  std::size_t droppable_values_ = 0;
  Text key_;
  std::uint64_t documents_ = 0;
  std::uint64_t errors_ = 0;
  std::uint64_t warnings_ = 0;
  bool has_memory_ = true;
};

}  // namespace hedge::cli
