// What the parts of the table engine work on. Generated code shares the stack.
#pragma once

#include <cstddef>

#include "runtime/automaton/element_stack.h"
#include "runtime/automaton/tag_matcher.h"
#include "runtime/automaton/thread_sets.h"
#include "runtime/diagnostics/reporter.h"

namespace hedge {

struct EngineParts {
  const Tables& tables;
  Reader& reader;
  ElementStack& stack;
  ThreadSets& threads;
  TagMatcher& tag;
  ValueChecker& values;
  Reporter& reporter;

  bool succeeded(bool allocated) const { return reporter.succeeded(allocated); }
  // Gives the frame the threads that have been gathered, or reports the limit that they pass.
  void commit_threads(std::size_t level) const;
};

}  // namespace hedge
