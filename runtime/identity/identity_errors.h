// The words of every error about IDs and identity constraints.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/format/tables.h"
#include "runtime/identity/key_positions.h"
#include "runtime/identity/key_set.h"
#include "runtime/observers/observer.h"
#include "runtime/support/message.h"

namespace hedge {

// The values of a key's fields as the document wrote them, shortened to fit a KeyEntry's note.
class KeyNote {
 public:
  explicit KeyNote(std::span<const std::string_view> values);
  std::string_view view() const { return {text_, size_}; }

  // Enough of one value for an error to show.
  static std::string_view shorten(std::string_view value);

 private:
  char text_[KeyEntry::longest_note];
  std::size_t size_ = 0;
};

enum class FieldProblem : std::uint8_t { missing, repeated, complex, nillable };

class IdentityErrors {
 public:
  // Where an element counts for each of the scopes or selected elements around it, no more than
  // this many may be nested: it keeps time and memory linear.
  static constexpr std::uint32_t most_overlap = 1000;

  void reset(const Tables& tables, const ObservedDocument& document);
  KeyPositions& positions() { return positions_; }

  // A limit has been reported, and the checks' state is no longer whole.
  bool stopped() const { return stopped_; }
  // Passes on whether an allocation succeeded, and reports it if not.
  bool allocated(bool succeeded) {
    if (!succeeded) [[unlikely]] {
      out_of_memory();
    }
    return succeeded;
  }
  void too_much_overlap(ConstraintId constraint, std::uint64_t offset);

  // A value in an element that an error has left unchecked. It may have been an ID or a key, so a
  // reference to it is no further error.
  void excuse(std::string_view value);

  void report_every_reference() { reports_every_reference_ = true; }
  bool reports_every_reference() const { return reports_every_reference_; }
  // A further reference to a value that `first` still waits for. An ID has no constraint.
  void repeat_reference(ConstraintId constraint, const KeyEntry& first, std::uint64_t offset) {
    if (reports_every_reference_) add_repeat(constraint, first, offset);
  }

  void wrong_default(std::string_view attribute, const TypedValue& value);
  void duplicate_id(const KeyEntry& first, std::uint64_t offset);
  // The entry of a reference is stamped with its offset.
  void unknown_id(const KeyEntry& reference);
  void duplicate_key(ConstraintId constraint, const KeyNote& note, const KeyEntry& first,
                     std::uint64_t offset);
  void unknown_key(ConstraintId constraint, const KeyEntry& reference, bool ambiguous,
                   std::uint64_t scope_offset);
  // `offset` is that of the element at which the field ends, or else of the selected one.
  void bad_field(ConstraintId constraint, std::uint32_t field, FieldProblem problem,
                 std::uint64_t offset, std::uint64_t selected_offset);

 private:
  Position locate(std::uint64_t offset) { return reporter_->locate(offset); }
  void out_of_memory();
  std::string_view repeat_key(ConstraintId constraint, const KeyEntry& first, std::uint64_t number);
  void add_repeat(ConstraintId constraint, const KeyEntry& first, std::uint64_t offset);
  void report_references(ConstraintId constraint, const KeyEntry& first, Fault fault);
  bool is_excused(std::string_view note);
  void describe(ConstraintId constraint, Message& message) const;

  const IdentityTables* tables_ = nullptr;
  Reporter* reporter_ = nullptr;
  KeyPositions positions_;
  KeySet excused_;
  // The further references are numbered from 1, and stamped with their offsets. Number 0 is stamped
  // with their count.
  KeySet repeats_;
  Buffer<char> repeat_key_;
  bool reports_every_reference_ = false;
  bool stopped_ = false;
};

}  // namespace hedge
