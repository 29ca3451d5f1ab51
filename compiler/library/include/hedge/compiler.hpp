// The C API of <hedge/compiler.h> for C++17: ownership, strings and exceptions.
#ifndef HEDGE_COMPILER_HPP
#define HEDGE_COMPILER_HPP

#include <hedge/compiler.h>

#include <cstdint>
#include <exception>
#include <functional>
#include <hedge/hedge.hpp>
#include <memory>
#include <new>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace hedge {
inline namespace v1 {

// An error or a warning about a schema.
struct SchemaMessage {
  std::string file;  // empty if it is about no file
  std::uint64_t line = 0;
  std::uint64_t column = 0;
  std::string message;
};

// what() is the first error, with its place.
class SchemaError : public std::runtime_error {
 public:
  SchemaError(Verdict why, std::vector<SchemaMessage> all)
      : std::runtime_error(describe(all.at(0))), verdict(why), errors(std::move(all)) {}

  Verdict verdict;
  std::vector<SchemaMessage> errors;

 private:
  static std::string describe(const SchemaMessage& error) {
    if (error.file.empty()) return error.message;
    const std::string line = error.line == 0 ? "" : ":" + std::to_string(error.line);
    return error.file + line + ": " + error.message;
  }
};

// Copies share one schema, and one of them must outlive its validators.
class Schema {
 public:
  // For hedge::Validator's constructor. A temporary would be gone before the validator is used.
  operator const hedge_schema&() const& { return *schema_; }
  operator const hedge_schema&() const&& = delete;
  const hedge_schema* get() const { return schema_.get(); }

  const std::vector<SchemaMessage>& warnings() const { return warnings_; }
  bool has_code() const { return hedge_schema_has_code(get()) != 0; }
  // For Loader::restore.
  std::string save() const {
    std::string bytes(hedge_schema_save(get(), nullptr, 0), '\0');
    hedge_schema_save(get(), bytes.data(), bytes.size());
    return bytes;
  }

 private:
  friend class Loader;
  explicit Schema(hedge_schema* schema) : schema_(schema, hedge_schema_free) {}

  std::shared_ptr<hedge_schema> schema_;
  std::vector<SchemaMessage> warnings_;
};

// Belongs to one thread at a time. Each setter is the C function of the same name.
class Loader {
 public:
  // Gives a file's bytes, or nothing. An exception from it comes out of load().
  using Resolver = std::function<std::optional<std::string>(const std::string& location)>;

  Loader() : loader_(hedge_loader_new(), hedge_loader_free) {
    if (get() == nullptr) throw std::bad_alloc();
  }

  Loader& add_catalog(const std::string& path) {
    return call(hedge_loader_add_catalog, path.c_str());
  }
  Loader& set_system_catalogs(bool is_on) { return call(hedge_loader_set_system_catalogs, is_on); }
  Loader& set_id_checks(bool is_on) { return call(hedge_loader_set_id_checks, is_on); }
  Loader& set_java_escapes(bool is_on) { return call(hedge_loader_set_java_escapes, is_on); }
  Loader& set_max_nesting(std::uint32_t limit) { return call(hedge_loader_set_max_nesting, limit); }
  Loader& set_phase(const std::string& phase) {
    return call(hedge_loader_set_phase, phase.c_str());
  }
  Loader& add_param(const std::string& name, const std::string& value) {
    return call(hedge_loader_add_param, name.c_str(), value.c_str());
  }
  Loader& set_no_rules(bool is_on) { return call(hedge_loader_set_no_rules, is_on); }
  Loader& set_xsd_version(hedge_xsd_version version) {
    return call(hedge_loader_set_xsd_version, version);
  }
  Loader& set_engine(hedge_engine engine) { return call(hedge_loader_set_engine, engine); }
  Loader& set_resolver(Resolver resolver) {
    resolving_->resolver = std::move(resolver);
    return call(hedge_loader_set_resolver, resolving_->resolver ? resolve : nullptr,
                resolving_.get());
  }

  // These two throw SchemaError.
  Schema load(const std::vector<std::string>& files) {
    std::vector<const char*> names;
    names.reserve(files.size());
    for (const std::string& file : files) names.push_back(file.c_str());
    return adopt(hedge_schema_load(get(), names.data(), names.size()));
  }
  Schema restore(std::string_view saved) {
    return adopt(hedge_schema_restore(get(), saved.data(), saved.size()));
  }

  hedge_loader* get() const { return loader_.get(); }

 private:
  // On the heap, so that the callback still finds it after a move.
  struct Resolving {
    Resolver resolver;
    std::optional<std::string> bytes;
    std::exception_ptr thrown;
  };

  template <class Setter, class... Values>
  Loader& call(Setter setter, Values... values) {
    setter(get(), values...);
    return *this;
  }

  // No exception may pass through the library.
  static int resolve(void* user, const char* location, const void** bytes, std::size_t* size) {
    Resolving& state = *static_cast<Resolving*>(user);
    if (state.thrown) return 0;
    try {
      state.bytes = state.resolver(location);
    } catch (...) {
      state.thrown = std::current_exception();
    }
    if (state.thrown || !state.bytes) return 0;
    *bytes = state.bytes->data();
    *size = state.bytes->size();
    return 1;
  }

  std::vector<SchemaMessage> collect(const Error* (*at)(const hedge_loader*, std::size_t)) const {
    std::vector<SchemaMessage> messages;
    while (const Error* one = at(get(), messages.size())) {
      messages.push_back({one->file, one->line, one->column, one->message});
    }
    return messages;
  }

  Schema adopt(hedge_schema* loaded) {
    Schema schema(loaded);
    if (resolving_->thrown) std::rethrow_exception(std::exchange(resolving_->thrown, nullptr));
    if (loaded == nullptr) {
      throw SchemaError(static_cast<Verdict>(hedge_loader_verdict(get())),
                        collect(hedge_loader_error_at));
    }
    schema.warnings_ = collect(hedge_loader_warning_at);
    return schema;
  }

  std::unique_ptr<hedge_loader, void (*)(hedge_loader*)> loader_;
  std::unique_ptr<Resolving> resolving_ = std::make_unique<Resolving>();
};

}  // namespace v1
}  // namespace hedge

#endif
