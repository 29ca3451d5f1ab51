// An archive whose members several threads validate. It can be unpacked only in its order, so the
// threads take turns: each unpacks a bundle of members into its own memory, and validates those
// while the next thread unpacks. A member that is too large for a bundle streams, and keeps the
// archive to its thread for that long.
#pragma once

#include <cstddef>
#include <cstdint>

#include "runtime/cli/input/unpacker.h"
#include "runtime/cli/lock.h"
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
  SharedArchive(std::size_t index, Unpacker& unpacker, FileSource& file)
      : index_(index), unpacker_(unpacker), file_(file), is_from_pipe_(!file.is_regular()) {}

  // Among the documents of the command line.
  std::size_t index() const { return index_; }

  // False if no member is left. Otherwise finish() must follow.
  bool take(Bundle& bundle);
  // Returns when the reports on all earlier bundles have been handed to the printer.
  void wait_for_turn(const Bundle& bundle);
  // After the bundle's own report has been.
  void finish(const Bundle& bundle);

  // These belong to the batch, under its lock.
  SharedArchive* next_shared = nullptr;
  std::size_t visitors = 0;

 private:
  void fill(Bundle& bundle);
  bool add_member(Bundle& bundle, Source& source);

  const std::size_t index_;
  Unpacker& unpacker_;
  FileSource& file_;
  const bool is_from_pipe_;

  Monitor monitor_;
  bool is_being_read_ = false;
  bool has_ended_ = false;
  std::uint64_t bundles_taken_ = 0;
  std::uint64_t bundles_finished_ = 0;
};

}  // namespace hedge::cli
