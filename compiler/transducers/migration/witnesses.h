// Turns a failure that the solver has found into one that the real programs have confirmed.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "compiler/analysis/documents/document_validator.h"
#include "compiler/analysis/documents/generator.h"
#include "compiler/frontend/xslt/transformer.h"
#include "compiler/transducers/migration/results/setting.h"
#include "compiler/transducers/migration_report.h"

namespace hedge::compiler::migration {

struct Confirmed {
  MigrationFailure failure;
  bool is_as_predicted;  // the validator's error is about what the solver found
};

class Witnesses {
 public:
  // `prefixes` are those that the old schema insists on, by namespace.
  Witnesses(Setting& setting, xslt::Transformer& transformer, SchemaView from, SchemaView to,
            std::map<std::string, std::string> prefixes);

  // Tries the document, and then some like it: the solver knows nothing of keys, and gives any
  // value to a text that is joined to others.
  std::optional<Confirmed> confirm(const Node& document, const Failure& failure);
  // Only the document as it is, but for its keys.
  std::optional<Confirmed> try_out(Node document, const Failure& failure);

 private:
  std::optional<Confirmed> run(const std::string& input, const Failure& failure);
  void vary_values(Node& node, unsigned round);

  Setting& setting_;
  xslt::Transformer& transformer_;
  DocumentValidator old_validator_;
  DocumentValidator new_validator_;
  std::map<std::string, std::string> prefixes_;
  std::optional<Generator> generator_;
  RandomSource random_{1};
  bool was_input_valid_ = false;
};

}  // namespace hedge::compiler::migration
