#include "runtime/regex/matcher.h"

#include <algorithm>
#include <utility>

#include "runtime/support/text_builder.h"
#include "runtime/unicode/unicode.h"

namespace hedge::regex {
namespace {

bool are_case_variants(char32_t a, char32_t b) {
  const std::span<const unicode::CaseVariant> rows = unicode::case_variants_of(a, a);
  return std::any_of(rows.begin(), rows.end(),
                     [&](const unicode::CaseVariant& row) { return row.variant == b; });
}

}  // namespace

void Matcher::start(const Program& program, std::string_view text) {
  program_ = &program;
  text_ = text;
  next_start_ = 0;
  steps_ = 0;
  work_ = text.size() / 4;
  tried_.clear();
  at_limit_ = text.size() >= unset;
}

bool Matcher::has_group(std::uint32_t group) const {
  return group < program_->group_count() && group_end(group) != unset;
}

std::string_view Matcher::group(std::uint32_t group) const {
  if (!has_group(group)) return {};
  return {text_.data() + group_start(group), group_end(group) - group_start(group)};
}

Search Matcher::find_next() {
  slots_.clear();
  if (at_limit_ || !slots_.resize(program_->slot_count, unset)) return Search::limit;
  const bool is_anchored = program_->instructions[0].op == Instruction::Op::text_start;
  const std::size_t last = is_anchored ? 0 : text_.size();
  for (std::size_t start = next_start_; start <= last; ++start) {
    if (start == text_.size()) {
      if (!program_->may_be_empty) break;
    } else if (is_utf8_continuation(text_[start]) ||
               !(program_->may_be_empty || program_->first_bytes.contains(text_[start]))) {
      continue;
    }
    const Search search = match_at(static_cast<std::uint32_t>(start));
    if (search != Search::not_found) return search;
  }
  next_start_ = text_.size() + 1;
  return Search::not_found;
}

Search Matcher::match_at(std::uint32_t start) {
  alternatives_.clear();
  Alternative next{0, start};
  while (true) {
    if ((next.instruction & restores_slot) != 0) {
      slots_[next.instruction & ~restores_slot] = next.position;
    } else if (follow(next.instruction, next.position)) {
      break;
    }
    if (at_limit_) return Search::limit;
    if (alternatives_.empty()) return Search::not_found;
    next = alternatives_.back();
    alternatives_.pop();
  }
  slots_[0] = start;
  next_start_ = std::max(slots_[1], start + 1);
  // All that was tried beyond the match has failed, but what was tried at its end may not have.
  forget_tries(slots_[1]);
  return Search::found;
}

// Goes one way, until it fails or accepts.
bool Matcher::follow(std::uint32_t instruction, std::uint32_t position) {
  using enum Instruction::Op;
  const Instruction* const instructions = program_->instructions.data();
  for (bool goes_on = true; goes_on;) {
    const Instruction& step = instructions[instruction++];
    switch (step.op) {
      case set: goes_on = read_set(program_->sets[step.operand], position); break;
      case branch:
        goes_on = is_first_try(step.operand, position) && postpone({step.target, position});
        break;
      case reluctant:
        goes_on = is_first_try(step.operand, position) && postpone({instruction, position});
        instruction = step.target;
        break;
      case jump: instruction = step.target; break;
      case save:
        goes_on = postpone({step.operand | restores_slot, slots_[step.operand]});
        slots_[step.operand] = position;
        break;
      case progress: goes_on = slots_[step.operand] != position; break;
      case back_reference: goes_on = read_again(group(step.operand), position); break;
      case accept: slots_[1] = position; return true;
      default: goes_on = holds(step.op, position); break;
    }
  }
  return false;
}

inline bool Matcher::read_set(const CompiledSet& set, std::uint32_t& position) const {
  if (position == text_.size()) return false;
  const auto byte = static_cast<unsigned char>(text_[position]);
  if (!set.first_bytes.contains(byte)) return false;
  if (byte < 0x80) {
    ++position;
    return true;
  }
  const Decoded next = decode_utf8({text_.data() + position, text_.size() - position});
  position += std::max(next.size, 1U);
  const std::span<const CharacterRange> ranges = program_->syntax.sets[set.ranges];
  const auto range = std::partition_point(
      ranges.begin(), ranges.end(), [&](const CharacterRange& r) { return r.last < next.code; });
  return range != ranges.end() && range->first <= next.code;
}

bool Matcher::read_again(std::string_view earlier, std::uint32_t& position) {
  Characters here({text_.data() + position, text_.size() - position});
  for (const char32_t wanted : Characters(earlier)) {
    ++steps_;
    if (here == nullptr) return false;
    if (*here != wanted && !(program_->flags.ignores_case && are_case_variants(wanted, *here))) {
      return false;
    }
    ++here;
  }
  position = static_cast<std::uint32_t>(text_.size() - here.rest().size());
  return true;
}

// A line feed that ends the text starts no further line.
bool Matcher::holds(Instruction::Op anchor, std::uint32_t position) const {
  const bool at_end = position == text_.size();
  switch (anchor) {
    case Instruction::Op::text_start: return position == 0;
    case Instruction::Op::text_end: return at_end;
    case Instruction::Op::line_start:
      return position == 0 || (!at_end && text_[position - 1] == '\n');
    default: return at_end ? !text_.ends_with('\n') : text_[position] == '\n';
  }
}

inline bool Matcher::is_first_try(std::uint32_t branch, std::uint32_t position) {
  ++work_;
  if (program_->syntax.has_back_references) {
    at_limit_ |= ++steps_ > most_steps_with_back_references;
    return !at_limit_;
  }
  const std::uint64_t bit = std::uint64_t{position} * program_->branch_count + branch;
  const std::size_t word = bit / 64;
  if (word >= tried_.size() && (word >= most_matcher_bytes / 8 || !tried_.resize(word + 4, 0))) {
    at_limit_ = true;
    return false;
  }
  const std::uint64_t mask = std::uint64_t{1} << (bit % 64);
  return (std::exchange(tried_[word], tried_[word] | mask) & mask) == 0;
}

void Matcher::forget_tries(std::uint32_t position) {
  const std::uint64_t first = std::uint64_t{position} * program_->branch_count;
  const std::uint64_t end = std::min(first + program_->branch_count, tried_.size() * 64);
  for (std::uint64_t bit = first; bit < end; ++bit) {
    tried_[bit / 64] &= ~(std::uint64_t{1} << (bit % 64));
  }
}

inline bool Matcher::postpone(Alternative alternative) {
  if (alternatives_.size() < most_matcher_bytes / sizeof alternative &&
      alternatives_.push(alternative)) {
    return true;
  }
  at_limit_ = true;
  return false;
}

}  // namespace hedge::regex
