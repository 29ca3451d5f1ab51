// Turns a fault into a whole error: with its path, its source line and its place in the schema.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/automaton/element_stack.h"
#include "runtime/diagnostics/error_log.h"

#include "runtime/reader/reader.h"

namespace hedge {

// Something that makes the document invalid, at the innermost element.
struct Finding {
  const char* code;
  std::uint64_t offset;
  std::string_view message;
  std::span<const std::string_view> expected = {};
  std::string_view attribute = {};  // the last step of the path
  std::string_view schema_file = {};
  Position schema_position = {};
  std::string_view value = {};  // the text that was refused
};

// Where the reader is given a text that was put together from files, as by XInclude, this turns an
// error's places into those in the files.
class ErrorMapper {
 public:
  // What it has the parts point to must last until the next call.
  virtual void map(ErrorParts& parts) = 0;

 protected:
  ~ErrorMapper() = default;
};

class Reporter final : public FaultSink {
 public:
  Reporter(Reader& reader, ElementStack& stack, ErrorLog& log)
      : reader_(reader), stack_(stack), log_(log) {}

  void set_mapper(ErrorMapper* mapper) { mapper_ = mapper; }

  void report(const Fault& fault) override;
  // For an observer's own errors. Where the fault has an offset and no position, it is located. An
  // empty path stands for that of the innermost element.
  void report(const ErrorParts& parts);
  // For an offset that the reader still has in memory, or that of an open element.
  Position locate(std::uint64_t offset);
  // For a value from the document, which may have to be hidden.
  Quoted quote(std::string_view value) const { return reader_.quote(value); }
  void out_of_memory();
  // For the value of the element at `offset`.
  void refuse_long_value(std::uint64_t offset, std::uint64_t limit);
  // A callback has asked for it.
  void stop_on_request();
  // Passes on whether an allocation succeeded, and reports it if not.
  bool succeeded(bool allocated) {
    if (!allocated) out_of_memory();
    return allocated;
  }

  // Makes the document invalid. If it returns true, one finding must follow; otherwise there are
  // errors enough, and none has to be put into words.
  bool admit() { return log_.admit(Severity::invalid); }
  void add(const Finding& finding);
  std::uint64_t error_count() const { return log_.error_count(); }

  // As the document writes it. Level 1 is the root.
  std::string_view element_name(std::size_t level) const;

 private:
  void add(ErrorParts parts, std::string_view attribute);
  void find_region(ErrorParts& parts) const;
  std::uint64_t place_of(std::size_t level) const;
  void write_path(Message& path) const;

  Reader& reader_;
  ElementStack& stack_;
  ErrorLog& log_;
  ErrorMapper* mapper_ = nullptr;
};

}  // namespace hedge
