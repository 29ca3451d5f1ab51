#include "runtime/cli/batch/shared_archive.h"

#include <algorithm>

namespace hedge::cli {
namespace {

// Large enough to make turns rare, and small enough to stay in the second-level cache.
constexpr std::size_t usual_bundle_size = 256 << 10;
constexpr std::size_t most_members = 500;
constexpr std::size_t largest_bundle_size = 4 << 20;
constexpr std::size_t member_piece_size = 64 << 10;

}  // namespace

// Returns whether another member may follow it in the bundle.
bool SharedArchive::add_member(Bundle& bundle, Source& source) {
  const std::string_view name = unpacker_.name();
  if (!bundle.members.push({bundle.names.size(), bundle.bytes.size(), 0}) ||
      !bundle.names.append(name.data(), name.size() + 1)) {
    // A bundle without members stands for the archive itself.
    bundle.members.clear();
    bundle.failure.out_of_memory();
    return false;
  }
  while (bundle.bytes.size() < largest_bundle_size &&
         bundle.bytes.reserve(bundle.bytes.size() + member_piece_size)) {
    const std::ptrdiff_t size =
        source.read({bundle.bytes.end(), member_piece_size}, bundle.failure);
    if (size <= 0) return size == 0;
    bundle.bytes.truncate(bundle.bytes.size() + static_cast<std::size_t>(size));
    bundle.members.back().size += static_cast<std::size_t>(size);
  }
  bundle.rest = &source;
  return false;
}

void SharedArchive::fill(Bundle& bundle) {
  while (bundle.bytes.size() + bundle.names.size() < usual_bundle_size &&
         bundle.members.size() < most_members) {
    Source* const source = unpacker_.next();
    if (source == nullptr || !add_member(bundle, *source)) return;
    // The members that have come should not wait for a slow pipe.
    if (is_from_pipe_ && file_.would_wait()) return;
  }
}

bool SharedArchive::take(Bundle& bundle) {
  {
    const Lock lock(monitor_);
    while (is_being_read_) lock.wait();
    if (has_ended_) return false;
    is_being_read_ = true;
  }
  bundle.members.clear();
  bundle.names.clear();
  bundle.bytes.clear();
  bundle.failure.code = nullptr;
  bundle.rest = nullptr;
  fill(bundle);

  const Lock lock(monitor_);
  has_ended_ = bundle.members.empty();
  is_being_read_ = bundle.rest != nullptr;
  lock.wake_all();
  if (has_ended_ && !bundle.failure.is_set()) return false;
  bundle.number = bundles_taken_++;
  return true;
}

bool SharedArchive::take_range(Unpacker& unpacker, Bundle& bundle) {
  const Lock lock(monitor_);
  if (unpacker.is_exhausted()) {
    std::uint64_t& end = unpacker.has_reached_range() ? end_within_range_ : end_before_range_;
    end = std::min(end, unpacker.entries_read());
    has_ended_ = true;
  }
  if (has_ended_) return false;
  bundle.number = bundles_taken_++;
  bundle.rest = nullptr;
  unpacker.set_range(bundle.number * entries_per_range_, bundles_taken_ * entries_per_range_);
  return true;
}

void SharedArchive::wait_for_turn(const Bundle& bundle) {
  const Lock lock(monitor_);
  while (bundles_finished_ != bundle.number) lock.wait();
}

void SharedArchive::finish(const Bundle& bundle) {
  const Lock lock(monitor_);
  ++bundles_finished_;
  if (bundle.rest != nullptr) is_being_read_ = false;
  lock.wake_all();
}

}  // namespace hedge::cli
