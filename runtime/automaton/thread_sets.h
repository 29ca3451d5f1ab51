// Where the deterministic automaton has a gap, an element runs on a set of threads: states of the
// nondeterministic automaton, each with registers of its own. It goes back as soon as one is left.
//
// A thread that another makes needless is dropped, which keeps nested counts to a few threads.
// Cost: threads times their moves for each child, so time stays linear in the document.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "runtime/automaton/element_stack.h"

namespace hedge {

class ThreadSets {
 public:
  enum class Outcome : std::uint8_t { done, too_many, out_of_memory };

  ThreadSets(const Tables& tables, ElementStack& stack, std::uint64_t most_threads)
      : tables_(tables), stack_(stack), most_threads_(most_threads) {}

  // Calls f(const tables::NfaState&, const std::uint64_t* registers) for each thread of a frame,
  // whether it has a state or a set.
  template <class F>
  void for_each(std::size_t level, F f) const {
    const StateId state = stack_.frames[level].state;
    const FrameDetail& detail = stack_.details[level];
    if (state == none<StateId>) return;
    if (state != gap) {
      for (const tables::Thread& thread : tables_.threads[tables_.states[state].threads]) {
        f(tables_.nfa_states[thread.state],
          stack_.registers.data() + detail.registers + thread.first_register);
      }
      return;
    }
    const std::size_t end =
        level + 1 < stack_.details.size() ? stack_.details[level + 1].threads : words_.size();
    for (std::size_t at = detail.threads; at < end; at += 1 + floors_of(words_[at]).size()) {
      f(tables_.nfa_states[words_[at]], words_.data() + at + 1);
    }
  }

  // A new set is gathered, and then replaces what a frame had. No frame above may have threads.
  void begin();
  // Returns the new thread's registers, which are zero if `registers` is null, or null on failure.
  std::uint64_t* add(NfaStateId state, const std::uint64_t* registers, ActionId action = no_action);
  // For a thread that for_each() has given, as it is.
  void keep(const tables::NfaState& thread, const std::uint64_t* registers) {
    add(static_cast<NfaStateId>(&thread - tables_.nfa_states.data()), registers);
  }
  std::size_t gathered() const { return starts_.size(); }
  Outcome commit(std::size_t level);
  // In place of commit(): writes the gathered threads' registers one after another.
  [[nodiscard]] bool copy_registers(std::uint64_t* registers) const;

  std::size_t end() const { return words_.size(); }
  void drop_from(std::size_t start) { words_.truncate(start); }

 private:
  std::span<const std::uint64_t> floors_of(std::uint64_t state) const {
    return tables_.register_floors[tables_.variants[tables_.nfa_states[state].variant].registers];
  }
  int compare_below_floors(const std::uint64_t* a, const std::uint64_t* b) const;
  bool is_needless(const std::uint64_t* thread, std::size_t kept) const;
  void prune();

  const Tables& tables_;
  ElementStack& stack_;
  std::uint64_t most_threads_;
  Outcome outcome_ = Outcome::done;
  // A thread is its state and then its registers.
  Buffer<std::uint64_t> words_;
  Buffer<std::uint64_t> next_;
  Buffer<std::size_t> starts_;  // of the threads in next_
};

}  // namespace hedge
