// Builds paths in their simplest form: nested to the left, with the filters outermost, steps by
// name joined into chains, and sorts only where the order is not known already.
#pragma once

#include "compiler/xpath/terms/module.h"

namespace hedge::compiler::xpath {

// The operands are in that form already.
class Paths {
 public:
  explicit Paths(Module& module) : module_(module) {}

  const Term* step(const Term& step);
  const Term* map(const Term* items, const Term* body);
  const Term* filter(const Term* items, const Term* predicate);
  // left/right
  const Term* path(const Term* left, const Term* right);
  const Term* sorted(const Term* items);

  // The same items in any order, and with repeats if those do no harm.
  const Term* unsorted(const Term* items, bool allows_repeats);
  const Term* exists(const Term* items);
  const Term* condition(const Term* value);

 private:
  const Term* chain(const Term* first, const Term* second);
  const Term* from_anywhere_below(const Term* path);
  const Term* after_double_slash(const Term* right);

  Module& module_;
};

}  // namespace hedge::compiler::xpath
