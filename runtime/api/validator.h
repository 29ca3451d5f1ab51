// One document at a time against one schema: the reader, the engines, the observers and the errors,
// joined.
#pragma once

#include <hedge/hedge.h>

#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/api/callbacks.h"
#include "runtime/api/extensions.h"
#include "runtime/api/typed_events.h"
#include "runtime/engine/table_engine.h"
#include "runtime/format/tables.h"
#include "runtime/identity/identity.h"
#include "runtime/native/runner.h"
#include "runtime/reader/reader.h"

namespace hedge {

// Finds the schema that a document names. Each call may end in Validator::set_schema, or report a
// fault. If there is neither by the root, the document is invalid for naming no schema.
class SchemaFinder {
 public:
  virtual void prolog_instruction(std::string_view target, std::string_view data) = 0;
  virtual void doctype(const Dtd& dtd) = 0;
  virtual void root(const StartTag& tag) = 0;
  // Generated code may leave out any that has no xsi:schemaLocation or the like.
  virtual void inner_element(const StartTag& /*tag*/) {}

 protected:
  ~SchemaFinder() = default;
};

struct Statistics {
  std::uint64_t bytes = 0;  // as UTF-8
  std::uint64_t native_bytes = 0;
};

// With the defaults filled in. Null gives the defaults alone.
hedge_options complete_options(const hedge_options* given);

class Validator final : Handler, ValueContext {
 public:
  // With neither a schema nor a finder it checks well-formedness. What `options` points to, and
  // all that is given to a setter, must outlive its use.
  explicit Validator(const hedge_options& options);

  // Before the root. False if the tables are from another release, or an extension cannot be made.
  // Without a finder the schema stays for later documents; set it before reset(). It must live
  // until the next has been set.
  [[nodiscard]] bool set_schema(const hedge_schema& schema);
  // Code for the current schema, at any time between two chunks.
  void set_native(const NativeCode* code);
  void set_finder(SchemaFinder* finder);
  void set_resolver(EntityResolver* resolver);
  void set_error_mapper(ErrorMapper* mapper) { reporter_.set_mapper(mapper); }
  // Of the references to one missing ID or key, otherwise only the first is an error.
  void report_every_reference() { identity_.report_every_reference(); }
  void set_callbacks(const hedge_callbacks& callbacks, void* user);
  // As hedge_listen.
  [[nodiscard]] bool listen(const hedge_listener* listener, void* user);
  const TypedEvents& events() const { return events_; }
  // Before reset() or in the prolog. It stays for later documents. False if there are too many.
  [[nodiscard]] bool add_observer(Observer& observer);
  void remove_observer(Observer& observer);
  // After an observer's needs or names have changed.
  void update_observers();
  // Null if the current schema has none of this kind.
  Extension* extension(ExtensionKind kind) const { return extensions_.find(kind); }

  // Starts a document. Call it before the first one too.
  void reset();
  // For the input (space and commit, or feed) and its base.
  Reader& reader() { return reader_; }
  hedge_verdict finish();
  void report(const Fault& fault) override { reporter_.report(fault); }

  hedge_verdict verdict() const { return log_.verdict(); }
  std::span<const hedge_error> errors() const { return log_.errors(); }
  std::span<const hedge_error> warnings() const { return log_.warnings(); }
  // These drop those so far, for a caller that has shown them. They still count towards max_errors.
  void forget_errors(std::size_t kept = 0) { log_.forget(kept); }
  void forget_warnings() { log_.forget_warnings(); }
  std::uint64_t errors_omitted() const { return log_.omitted(); }
  Statistics statistics() const { return {reader_.offset(), native_bytes_}; }
  // Sets a flag, by NameId, for the elements and types that documents have used. It is a hint, and
  // may be off after a change of schema. True if one was not set before.
  bool flag_names_in_use(std::span<std::uint8_t> flags) const {
    return is_validating_ && stack_.flag_counted_names(flags);
  }

 private:
  void start_element(const StartTag& tag) override;
  void end_element() override;
  void text(std::string_view text, TextForm form, std::uint64_t offset) override;
  void other_content() override;
  void comment(std::string_view text, std::uint64_t offset) override;
  void instruction(std::string_view target, std::string_view data, std::uint64_t offset) override;
  void window_will_move() override { observers_.source_will_move(); }
  void prolog_instruction(std::string_view target, std::string_view data) override;
  void doctype(const Dtd& dtd) override;
  void binding_changed(std::string_view prefix) override;
  const char* skim(const char* input) override;
  bool resolve_prefix(std::string_view prefix, std::string_view& uri) const override;
  std::string_view digest_of_namespace(std::string_view prefix) const override;
  bool is_unparsed_entity(std::string_view name) const override;
  bool satisfies(std::uint32_t facet, const AssertedValue& value) const override;
  void describe_failure(std::uint32_t facet, const AssertedValue& value,
                        Message& out) const override;
  AssertionChecker* assertion_checker() const;
  Quoted quote(std::string_view text) const override { return reader_.quote(text); }

  void detach_extensions();
  void start_root(const StartTag& tag);
  void start_native();
  // For an element that no grammar validates.
  ElementEvent plain_event() const {
    return {foreign_name, reader_.depth(), {}, reader_.tag_end()};
  }

  hedge_options options_;
  SchemaFinder* finder_ = nullptr;
  EntityResolver* resolver_ = nullptr;

  Tables tables_;
  const char* last_tables_ = nullptr;
  const NativeCode* code_ = nullptr;
  bool has_schema_ = false;
  bool has_root_ = false;
  bool is_validating_ = false;  // from the root on
  bool is_native_ = false;
  bool is_finished_ = false;
  std::uint64_t native_bytes_ = 0;

  Reader reader_;
  ErrorLog log_;
  ElementStack stack_;
  Reporter reporter_;
  ValueChecker values_;
  TagMatcher tag_;
  ThreadSets threads_;
  Observers observers_;
  Identity identity_;
  Callbacks callbacks_;
  TypedEvents events_{options_.max_token_size};
  Extensions extensions_{observers_};
  TableEngine engine_;
  NativeRunner runner_;
};

}  // namespace hedge
