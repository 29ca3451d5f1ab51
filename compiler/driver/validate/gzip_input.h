// Inflates a gzip file as it is read.
#pragma once

#include <zlib.h>

#include <cstddef>
#include <span>
#include <vector>

#include "runtime/support/message.h"

namespace hedge::compiler {

class GzipInput {
 public:
  GzipInput() = default;
  GzipInput(const GzipInput&) = delete;
  GzipInput& operator=(const GzipInput&) = delete;
  ~GzipInput();

  // Starts a file, of which `first_bytes` have been read.
  void start(std::span<const char> first_bytes);
  // Like read(2), but says why it failed.
  std::ptrdiff_t read(int descriptor, std::span<char> space, Message& problem);

 private:
  z_stream stream_ = {};
  std::vector<char> compressed_;
  bool is_between_members_ = false;
};

}  // namespace hedge::compiler
