// Finds the schemas that a document names: a DOCTYPE that declares elements, or else the hints of
// xsi:schemaLocation, and besides those each <?xml-model?> that is in no group.
//
// A validator has one schema at a time, and has it from the root on. So a document is read again
// for each further grammar that it names, and if a hint below its root adds to its XSD. Rule sets
// join the last grammar, and those that ask for another phase have a reading of their own.
// Tests: test/cli/named_schemas.test.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/load/loader.h"
#include "compiler/load/named/schema_hints.h"
#include "compiler/load/named/schema_store.h"
#include "runtime/api/validator.h"

namespace hedge::compiler {

class NamedSchemas final : public SchemaFinder {
 public:
  class Listener {
   public:
    // At most once for a reading, with the place that names the schema.
    virtual void found(const SchemaOrFailure& schema, Position position) = 0;
    // The document names a schema that is not used. The message may name settings.
    virtual void warn(Position position, const std::string& message) = 0;

   protected:
    ~Listener() = default;
  };

  NamedSchemas(const Loader& loader, SchemaStore& store, Reader& reader, Listener& listener);

  void begin(std::string_view path);
  // Whether this reading's errors may turn out to be none, once the later hints are in the schema.
  bool is_provisional() const { return has_new_hints_; }
  // After a reading. True if the document must be read again, and this is then ready for that.
  // Only a document that is valid so far goes on to its next schema.
  bool prepare_another_reading(hedge_verdict verdict);

  void prolog_instruction(std::string_view target, std::string_view data) override;
  void doctype(const Dtd& dtd) override;
  void root(const StartTag& tag) override;
  void inner_element(const StartTag& tag) override;

 private:
  // Where a hint leads: to a path, or else to a problem.
  struct Target {
    std::string path;
    std::string problem;
  };

  // The parts of one schema, unless it is known to fail.
  struct Named {
    enum class By : std::uint8_t { doctype, hints, model };

    By by;
    Position position;
    std::vector<std::string> paths = {};    // of its grammar, unless that is the DTD, and its rules
    std::optional<std::string> phase = {};  // if it has rules
    std::string problem = {};
  };

  void start_reading();
  Position here();
  const Target& target_of(const SchemaHint& hint);
  SchemaLocations read_locations(const StartTag& tag);
  void add_root_hints(const StartTag& tag);
  void add_grammar_models();
  void add_rule_model(const ModelInstruction& model);
  void explain_unused_models();
  SchemaOrFailure load(const Named& named);

  const Loader loader_;
  SchemaStore& store_;
  Reader& reader_;
  Listener& listener_;

  // Of the document.
  std::size_t turn_ = 0;                  // which of its schemas judges this reading
  std::vector<std::string> later_paths_;  // that hints below the root name
  bool has_all_hints_ = false;

  // Of this reading.
  std::vector<ModelInstruction> models_;
  const Dtd* dtd_ = nullptr;
  std::vector<Named> named_;
  bool follows_hints_ = false;
  bool has_new_hints_ = false;
  std::set<std::string> seen_hints_;
  std::set<std::string> seen_paths_;

  // Documents in one folder mostly give the same hints, which are then not resolved again.
  std::string folder_;
  std::map<std::string, Target> targets_;
};

}  // namespace hedge::compiler
