// One document at a time against one schema: the reader, the engines and the errors, joined.
#pragma once

#include <hedge/hedge.h>

#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/reader/reader.h"
#include "runtime/tables/tables.h"

namespace hedge {

struct NativeCode;

// Finds the schema that a document names. Each call may end in Validator::set_schema, or report a
// fault. If there is neither by the root, the document is invalid for naming no schema.
class SchemaFinder {
 public:
  virtual void prolog_instruction(std::string_view target, std::string_view data) = 0;
  virtual void doctype(const Dtd& dtd) = 0;
  virtual void root(const StartTag& tag) = 0;

 protected:
  ~SchemaFinder() = default;
};

struct Statistics {
  std::uint64_t bytes = 0;  // as UTF-8
  std::uint64_t native_bytes = 0;
};

class Validator {
 public:
  // With neither a schema nor a finder it checks well-formedness. What `options` points to, and
  // all that is given to a setter, must outlive its use.
  explicit Validator(const hedge_options& options);

  // Before the root. False if the tables are from another release. Without a finder the schema
  // stays for later documents; set it before reset().
  [[nodiscard]] bool set_schema(const hedge_schema& schema);
  // Code for the current schema, at any time between two chunks.
  void set_native(const NativeCode* code);
  void set_finder(SchemaFinder* finder);
  void set_resolver(EntityResolver* resolver);
  void set_callbacks(const hedge_callbacks& callbacks, void* user);

  // Starts a document. Call it before the first one too.
  void reset();
  // For the input (space and commit, or feed) and its base.
  Reader& reader();
  hedge_verdict finish();
  void report(const Fault& fault);

  hedge_verdict verdict() const;
  std::span<const hedge_error> errors() const;
  std::span<const hedge_error> warnings() const;
  std::uint64_t errors_omitted() const;
  Statistics statistics() const;
};

}  // namespace hedge

struct hedge_schema {
  const char* tables;
  std::uint64_t tables_size;
  const hedge::NativeCode* native;  // or null
};
