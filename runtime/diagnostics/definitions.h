// The definitions that an open element may have: which one an error points at, and why a child that
// another of its candidate types takes was refused. The element's attributes are gone by then, but
// where its variant allows only one value for an attribute, that is the value that it had.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "runtime/diagnostics/expected.h"

namespace hedge {

// What an element was refused: a child, or an attribute on one.
struct Refused {
  KnownName child;
  const TagAttribute* attribute = nullptr;
};

class Definitions : Scene {
 public:
  Definitions(const Scene& scene, const Expected& expected) : Scene(scene), expected_(expected) {}

  // Adds an error that the reporter has admitted. `rule` is the level of the element whose
  // definition was broken.
  void report(Finding finding, std::size_t rule);
  // Adds " when 'kind' is 'a'", if that value on the element at `level` is why it was refused.
  bool write_selecting_value(Message& message, std::size_t level, Refused refused);

  // Calls f for the definitions of its name that the parent of the element at `level` can use.
  template <class F>
  void for_each_definition(std::size_t level, F f) const {
    if (level == 0) return;
    const KnownName name = tables.known_name(stack.frames[level].name);
    threads.for_each(level - 1, [&](const tables::NfaState& thread, const std::uint64_t*) {
      for (const tables::Move& move : tables.moves[thread.moves]) {
        if (tables.has_name(move.child, name)) f(tables.definitions[move.child]);
      }
    });
  }

 private:
  TypeId type_at(std::size_t level) const;
  bool allows(VariantId variant, Refused refused) const;
  bool rules_out(std::size_t level, Refused refused, NameId attribute, std::string_view value);

  const Expected& expected_;
};

}  // namespace hedge
