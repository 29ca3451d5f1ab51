// A streaming push reader for XML 1.0 with namespaces. Input is decoded into one buffer that ends
// in zero bytes, so that no scan needs a bound.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/reader/events.h"
#include "runtime/support/buffer.h"
#include "runtime/support/message.h"

namespace hedge {

// Maps the identifiers of an external entity to a local file, as a catalog does.
class EntityResolver {
 public:
  // False leaves the system identifier to be read as a path relative to `base`.
  virtual bool resolve(std::string_view public_id, std::string_view system_id,
                       std::string_view base, Buffer<char>& path) = 0;

 protected:
  ~EntityResolver() = default;
};

struct ReaderOptions {
  std::uint64_t max_depth = 1'000'000;
  std::uint64_t max_attributes = 100'000;
  std::uint64_t max_token_size = 64 << 20;
  std::uint64_t max_expansion = 100;
  bool external_entities = false;  // general ones, and also the external subset and its modules
  // The document's own DTD is its schema: read the external subset and its modules, and report the
  // validity constraints that only the reader can see.
  bool own_dtd = false;
  // The DTD that is the schema, if there is one: its entities and defaults, standing in for the
  // external subset, which is then not read. It is parsed once for all documents.
  std::string_view schema_dtd;
  EntityResolver* resolver = nullptr;
};

class Reader {
 public:
  static constexpr std::size_t padding = 256;

  explicit Reader(Handler& handler);
  void reset(const ReaderOptions& options);
  [[nodiscard]] bool set_base(std::string_view path);

  // Reading straight into the reader's memory: fill a start of space(), then commit that much.
  // The space is empty once reading has stopped.
  std::span<char> space();
  void commit(std::size_t size);
  void feed(std::string_view bytes);
  void finish();
  // May be called from a handler. No further event follows.
  void stop();
  bool stopped() const;

  // The open elements; level 0 is the root.
  std::size_t depth() const;
  std::string_view element_name(std::size_t level) const;
  Position element_position(std::size_t level);
  std::uint64_t element_offset(std::size_t level) const;

  // The empty prefix is always bound, to the empty name if to no other.
  bool resolve_prefix(std::string_view prefix, std::string_view& uri) const;
  bool is_unparsed_entity(std::string_view name) const;

  // For an offset in the current token or in what is being skimmed. The cost is the distance from
  // the offset of the call before.
  Position locate(std::uint64_t offset);
  // Writes the line around `offset`, or a window of it, and returns the column of the offset in
  // it. Returns 0 if the text has left the buffer.
  std::uint64_t excerpt(std::uint64_t offset, Message& line) const;
  // Of the token being reported; between calls, how much has been read.
  std::uint64_t offset() const;

  // Skimming also waits on the document: there is none where attribute declarations or
  // standalone="yes" give the reader work that the schema does not know of.
  void allow_skimming(bool allow);
  std::uint64_t offset_of(const char* input) const;
  // For skim(): an element without bindings was opened, with its name at `name` in the input.
  [[nodiscard]] bool push_element(std::string_view name);
  // For skim(): the innermost element, which is not the root, was closed.
  void pop_element();
};

}  // namespace hedge
