// An archive whose members several threads validate, in one of two ways.
//
// Each thread opens a zip file for itself, and takes ranges of its entries. Other archives can be
// unpacked only in their order, so the threads take turns: each unpacks a bundle of members into
// its own memory, and validates those while the next thread unpacks. A member that is too large for
// a bundle streams, and keeps the archive to its thread for that long.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>

#include "runtime/cli/batch/lock.h"
#include "runtime/cli/input/unpacker.h"
#include "runtime/support/buffer.h"

namespace hedge::cli {

struct Bundle {
  struct Member {
    std::size_t name;  // in `names`, with a zero byte after it
    std::size_t start;
    std::size_t size;
  };

  std::uint64_t number = 0;
  Buffer<Member> members;
  Buffer<char> names;
  Buffer<char> bytes;
  // What follows the bytes of the last member: a failure, or more bytes, or neither.
  InputFailure failure;
  Source* rest = nullptr;
};

class SharedArchive {
 public:
  // `unpacker` has opened `file`. Without entries per range, it is read in bundles.
  SharedArchive(std::size_t index, Unpacker& unpacker, FileSource& file,
                std::uint64_t entries_per_range)
      : index_(index),
        unpacker_(unpacker),
        file_(file),
        is_from_pipe_(!file.is_regular()),
        entries_per_range_(entries_per_range) {}

  // Among the documents of the command line.
  std::size_t index() const { return index_; }

  const FileSource& file() const { return file_; }
  bool has_ranges() const { return entries_per_range_ != 0; }

  // These two return false if no member is left. Otherwise finish() must follow.
  bool take(Bundle& bundle);
  // Sets the range of the thread's own unpacker. The bundle gets only its number.
  bool take_range(Unpacker& unpacker, Bundle& bundle);
  // After the last range: whether a thread stopped short of its range where no other saw a reason.
  bool has_lost_range() const { return end_before_range_ < end_within_range_; }
  // Returns when the reports on all earlier bundles have been handed to the printer.
  void wait_for_turn(const Bundle& bundle);
  // After the bundle's own report has been.
  void finish(const Bundle& bundle);

  std::atomic<bool> has_documents = false;
  // These belong to the scheduler, under its lock.
  SharedArchive* next_shared = nullptr;
  std::size_t visitors = 0;

 private:
  void fill(Bundle& bundle);
  bool add_member(Bundle& bundle, Source& source);

  const std::size_t index_;
  Unpacker& unpacker_;
  FileSource& file_;
  const bool is_from_pipe_;
  const std::uint64_t entries_per_range_;

  Monitor monitor_;
  bool is_being_read_ = false;
  bool has_ended_ = false;
  std::uint64_t end_before_range_ = UINT64_MAX;
  std::uint64_t end_within_range_ = UINT64_MAX;
  std::uint64_t bundles_taken_ = 0;
  std::uint64_t bundles_finished_ = 0;
};

}  // namespace hedge::cli
