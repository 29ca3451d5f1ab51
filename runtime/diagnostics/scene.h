// What the explanations of an error look at: the table engine's run, as it stands when it finds
// the error. This folder puts that into words, with what would have been right.
// Tests: test/engine/wording.test, test/engine/causes.test.
#pragma once

#include "runtime/automaton/element_stack.h"
#include "runtime/automaton/tag_matcher.h"
#include "runtime/automaton/thread_sets.h"
#include "runtime/diagnostics/reporter.h"

namespace hedge {

struct Scene {
  const Tables& tables;
  const Reader& reader;
  const ElementStack& stack;
  const ThreadSets& threads;
  TagMatcher& tag;
  ValueChecker& values;
  Reporter& reporter;
};

}  // namespace hedge
