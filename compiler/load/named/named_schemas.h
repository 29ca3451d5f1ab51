// Finds the schema that a document names: a DOCTYPE that declares elements, or else the root's
// xsi:schemaLocation, or else the first <?xml-model?> in a language that we know. One grammar
// judges a document, and each other that it names gets a warning. All the rule sets that it names
// run.
#pragma once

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
    // At most once for a document, with the place that names the schema.
    virtual void found(const SchemaOrFailure& schema, Position position) = 0;
    // The document names a schema that is not used. The message may name settings.
    virtual void warn(Position position, const std::string& message) = 0;

   protected:
    ~Listener() = default;
  };

  NamedSchemas(const Loader& loader, SchemaStore& store, Reader& reader, Listener& listener);

  void begin(std::string_view path);
  void prolog_instruction(std::string_view target, std::string_view data) override;
  void doctype(const Dtd& dtd) override;
  void root(const StartTag& tag) override;

 private:
  Position here();
  void choose(const SchemaOrFailure& schema, Position position);
  void follow_locations(const SchemaLocations& locations, std::string_view root_namespace);
  void follow_models();
  void follow(const std::vector<SchemaHint>& hints, std::string_view root_namespace,
              Position position);
  SchemaOrFailure load(const std::vector<SchemaHint>& hints, std::string_view root_namespace);
  // What tells schemas apart, beside their files.
  std::string rest_of_key() const;

  const Loader& loader_;
  SchemaStore& store_;
  Reader& reader_;
  Listener& listener_;

  std::string_view path_;
  std::vector<ModelInstruction> models_;
  std::vector<SchemaHint> rule_sets_;
  std::string phase_;         // the first that the rule sets' instructions name
  const Dtd* dtd_ = nullptr;  // if it is the grammar
  Position dtd_position_;
  bool has_chosen_ = false;

  // Neighbouring documents mostly give the same hints, which are then not resolved again.
  struct Followed {
    std::string hints;
    SchemaOrFailure schema;
    std::vector<std::string> warnings;
  } last_;
};

}  // namespace hedge::compiler
