// What a program adds to the handling of each document. There is one job for each thread.
#pragma once

#include <cstddef>

#include "runtime/cli/batch/progress.h"
#include "runtime/cli/documents.h"
#include "runtime/cli/report.h"
#include "runtime/reader/reader.h"

namespace hedge::cli {

class Job {
 public:
  // The validator has been reset, and the document is about to be read.
  virtual void begin(const Document& /*document*/) {}
  // Hands the reader what has been put in its space.
  virtual void commit(Reader& reader, std::size_t size, const Progress& /*progress*/) {
    reader.commit(size);
  }
  // The last word on a document. What it points to must last until the next begins.
  virtual void amend(Result& /*result*/) {}

  // A document may name a schema too late for it to be used, and is then read once more.
  // Whether that can happen at all. If so, the start of what cannot be rewound is kept in memory.
  virtual bool may_read_again() const { return false; }
  // Whether the errors so far may yet be dropped, and so must not be shown.
  virtual bool is_provisional() const { return false; }
  // Asked after each reading. If it holds, the validator is reset and begin_again() follows.
  virtual bool reads_again() { return false; }
  virtual void begin_again() {}
};

}  // namespace hedge::cli
