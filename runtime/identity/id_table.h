// A document's IDs, and the references that still wait for theirs: one entry for each name.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/identity/identity_errors.h"
#include "runtime/identity/key_set.h"

namespace hedge {

class IdTable {
 public:
  explicit IdTable(IdentityErrors& errors) : errors_(errors) {}
  void reset();

  // An ID may come again with the same owner, unless that is no_owner.
  static constexpr std::uint64_t no_owner = 0;
  void define(std::string_view name, std::uint64_t offset, std::uint64_t owner = no_owner);
  void refer(std::string_view name, std::uint64_t offset) {
    const KeyEntry* const entry = names_.find(name);
    if (entry == nullptr) return await(name, offset);
    if (entry->flag) errors_.repeat_reference(none<ConstraintId>, *entry, offset);
  }
  // Reports the first reference to each ID that never came.
  void finish();

 private:
  void await(std::string_view name, std::uint64_t offset);

  IdentityErrors& errors_;
  KeySet names_;  // flagged while only referred to; after that the stamp is the owner
  std::uint64_t awaited_ = 0;
};

}  // namespace hedge
