// Where bytes come from: a file, memory, or what unpacks another source.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/support/buffer.h"
#include "runtime/support/fault.h"
#include "runtime/support/message.h"

namespace hedge::cli {

struct InputFailure {
  Severity severity = Severity::unreadable;
  const char* code = nullptr;  // null if nothing has failed
  Message message;

  bool is_set() const { return code != nullptr; }
  Fault fault() const { return {severity, code, {}, message.view()}; }
  // These return -1, for Source::read to return.
  template <class... Parts>
  std::ptrdiff_t set(Severity new_severity, const char* new_code, const Parts&... parts) {
    severity = new_severity;
    code = new_code;
    message.clear();
    (message << ... << parts);
    return -1;
  }
  template <class... Parts>
  std::ptrdiff_t unreadable(const Parts&... parts) {
    return set(Severity::unreadable, "unreadable", parts...);
  }
  std::ptrdiff_t from_errno(int error);
  std::ptrdiff_t out_of_memory() { return set(Severity::limit, "out-of-memory", "out of memory"); }
};

class Source {
 public:
  // Like read(2), for a space that is not empty, but says why it failed.
  virtual std::ptrdiff_t read(std::span<char> space, InputFailure& failure) = 0;
  // Like lseek(2). Only a regular file can.
  virtual std::int64_t seek(std::int64_t /*offset*/, int /*whence*/) { return -1; }

 protected:
  ~Source() = default;
};

// Drops the rest, for the sake of a checksum at its end. False if it fails.
bool read_to_end(Source& source, InputFailure& failure);

class ReadListener {
 public:
  // What there is to show should not wait for a slow pipe.
  virtual bool has_unshown_output() = 0;
  virtual void show_output() = 0;
  // Now and then in a large file: the share that has been read, or 0 if its size is not known.
  virtual void has_read(double fraction) = 0;

 protected:
  ~ReadListener() = default;
};

class FileSource final : public Source {
 public:
  // It does not own the descriptor.
  FileSource(int descriptor, ReadListener& listener)
      : descriptor_(descriptor), listener_(listener) {}

  std::ptrdiff_t read(std::span<char> space, InputFailure& failure) override;
  std::int64_t seek(std::int64_t offset, int whence) override;
  bool rewind();
  // -1 if it is no regular file.
  std::int64_t size() const;
  bool is_regular() const { return size() >= 0; }
  bool is_same_file(const FileSource& other) const;
  bool would_wait() const;

 private:
  int descriptor_;
  ReadListener& listener_;
  std::uint64_t bytes_read_ = 0;
  std::uint64_t bytes_announced_ = 0;
  std::int64_t origin_ = -1;  // where the descriptor stood at first, once a seek has needed it
};

// Keeps what another source gives, so that it can be read again unless it is too large.
class ReplayedSource final : public Source {
 public:
  ReplayedSource(Source& source, Buffer<char>& kept) : source_(source), kept_(kept) {
    kept.clear();
  }

  std::ptrdiff_t read(std::span<char> space, InputFailure& failure) override;
  bool rewind();

 private:
  Source& source_;
  Buffer<char>& kept_;
  std::size_t given_ = 0;  // of the kept bytes
  bool keeps_all_ = true;
};

// Gives `bytes`, and then fails if `failure` is set, or else goes on with `rest` if there is one.
class MemorySource final : public Source {
 public:
  MemorySource(std::string_view bytes, const InputFailure& failure, Source* rest = nullptr)
      : bytes_(bytes), failure_(failure), rest_(rest) {}

  std::ptrdiff_t read(std::span<char> space, InputFailure& failure) override;

 private:
  std::string_view bytes_;
  const InputFailure& failure_;
  Source* rest_;
};

// read(2), through interruptions and on descriptors that do not block.
std::ptrdiff_t read_some(int descriptor, std::span<char> space);

}  // namespace hedge::cli
