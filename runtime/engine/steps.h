// What a child's name means in a state. Working that out takes a dozen loads from the tables, each
// of which waits for the one before. Documents take the same steps again and again, so they are
// cached.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/automaton/element_stack.h"
#include "runtime/reader/text/scan.h"
#include "runtime/support/buffer.h"
#include "runtime/support/hash.h"

namespace hedge {

// Whether an element's text is held as a value.
struct Holding {
  bool is_held = false;
  ValueTypeId only = none<ValueTypeId>;  // the type that it is asked about, if there is just one
};

Holding with_exits(const Tables& tables, Holding holding, Slice exits);

struct Step {
  KnownName name;
  const tables::Case* taken;  // or null
  // For a tag without attributes: where the child starts, or none if it takes more to tell.
  StateId bare_start;
  Holding holding;
};

class Steps {
 public:
  struct Key {
    StateId state;
    NamespaceId space;
    std::string_view local;  // from the reader, so it may be scanned
  };

  Steps(const Tables& tables, const ElementStack& stack) : tables_(tables), stack_(stack) {}

  // Before each document.
  [[nodiscard]] bool allocate() { return entries_.resize(std::size_t{1} << bits, {}); }
  // For other tables.
  void forget() { entries_.clear(); }

  // For a child of the innermost element.
  const Step& find(const Key& key) {
    const Entry& entry = entries_[place_of(key)];
    const bool is_same = entry.state == key.state && entry.space == key.space &&
                         entry.size == key.local.size() &&
                         scan::same_bytes(entry.local, key.local.data(), entry.size);
    return is_same ? entry.step : work_out_step(key);
  }
  // For a frame that generated code has opened.
  const tables::Case* case_that_opened(std::size_t level) const;

 private:
  static constexpr unsigned bits = 9;

  struct Entry {
    StateId state;
    NamespaceId space;
    std::uint32_t size;  // 0 where free
    char local[32];
    Step step;
  };

  static std::size_t place_of(const Key& key) {
    const std::size_t size = key.local.size();
    const std::uint64_t start = load_word<std::uint64_t>(key.local.data())
                                << 8 * (8 - std::min<std::size_t>(size, 8));
    const std::uint64_t rest = std::uint64_t{index_of(key.state)} << 16 | size << 8 |
                               static_cast<unsigned char>(key.local.back());
    return fold_multiply(start ^ rest, 0x9e3779b97f4a7c15) % (std::size_t{1} << bits);
  }

  std::span<const tables::Case> cases_for(StateId state, KnownName name) const;
  const tables::Case* find_case(std::size_t level, std::span<const tables::Case> cases) const;
  StateId find_bare_start(const tables::Case& taken, NameId name) const;
  const Step& work_out_step(const Key& key);
  void keep(const Key& key, const Step& step);

  const Tables& tables_;
  const ElementStack& stack_;
  Buffer<Entry> entries_;
  Step step_ = {};  // the last that was worked out
};

}  // namespace hedge
