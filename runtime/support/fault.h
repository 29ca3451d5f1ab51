// What any part of the runtime says when something is wrong with a document.
#pragma once

#include <cstdint>
#include <string_view>

namespace hedge {

// Both count from 1, columns in characters. Line 0 is no position.
struct Position {
  std::uint64_t line = 0;
  std::uint64_t column = 0;
};

// In rising order: a document's verdict is that of its worst fault.
enum class Severity : std::uint8_t { warning, invalid, malformed, unreadable, bad_schema, limit };

struct Fault {
  Severity severity;
  const char* code;  // a string literal, stable across releases: docs/errors.md lists them
  Position position;
  std::string_view message;
  Position related = {};              // a second place, such as the first use of a duplicate ID
  std::uint64_t offset = UINT64_MAX;  // of `position`, if its line is to be shown
  std::string_view value = {};        // the text that was refused
};

// The texts of a fault need only last for the call. After a fault worse than `invalid`, reading
// stops.
class FaultSink {
 public:
  virtual void report(const Fault& fault) = 0;

 protected:
  ~FaultSink() = default;
};

}  // namespace hedge
