// Validates many documents on several threads: the one mechanism behind `hedgec validate` and
// compiled validators.
//
// Each thread has a Worker, with a validator and buffers that last from one document to the next,
// so that nothing is allocated once they have grown. Bytes are read straight into the reader.
#pragma once

#include <atomic>
#include <cstddef>
#include <span>

#include "runtime/api/validator.h"
#include "runtime/cli/documents.h"
#include "runtime/cli/excerpt_finder.h"
#include "runtime/cli/options.h"
#include "runtime/cli/printer.h"
#include "runtime/cli/progress.h"
#include "runtime/cli/report.h"

namespace hedge::cli {

// What a program adds to the handling of each document. There is one for each thread.
class Job {
 public:
  // The validator has been reset, and the document is about to be opened.
  virtual void begin(const Document& /*document*/) {}
  // Like read(2), but says why it failed. The space has room for two bytes at least.
  virtual std::ptrdiff_t read(int descriptor, std::span<char> space, bool is_first,
                              Message& problem);
  // Hands the reader what read() has put in its space.
  virtual void commit(Reader& reader, std::size_t size, const Progress& /*progress*/) {
    reader.commit(size);
  }
  // The last word on a document. What it points to must last until the next begins.
  virtual void amend(Result& /*result*/) {}

 protected:
  // Reads enough for is_gzip, even from a pipe that gives a byte at a time.
  static std::ptrdiff_t read_first(int descriptor, std::span<char> space, Message& problem);
};

bool is_gzip(std::span<const char> first_bytes);
std::size_t count_cores();
std::size_t count_threads(const Settings& settings, const Documents& documents);

struct Batch;

class Worker {
 public:
  explicit Worker(Batch& batch);

  Validator& validator() { return validator_; }
  // Takes documents until none is left.
  void run(Job& job);

 private:
  void validate(const Document& document, Job& job);
  void read(int descriptor, Job& job);
  void advance(std::uint64_t steps, std::uint64_t bytes);
  void report_unreadable(std::string_view message);
  void print_errors_so_far();
  bool shows_lines() const;
  void write_report(const Result& result);

  Batch& batch_;
  Validator validator_;
  ExcerptFinder excerpt_finder_;
  Text report_;
  std::size_t index_ = 0;    // of the current document
  std::uint64_t steps_ = 0;  // those of it that Progress knows of
  bool has_printed_part_ = false;
};

struct Program {
  const char* name;
  // Called on each thread, to set the worker's validator up and then run the worker.
  void (*work)(Worker& worker, void* context);
  void* context;
  std::size_t stack_size = 1 << 20;
};

// The calling thread is one of those that work.
Exit validate_all(const Program& program, const Settings& settings, const Documents& documents);

}  // namespace hedge::cli
