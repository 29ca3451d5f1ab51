// What an evaluator needs to run a program that was lowered from XSLT or Schematron.
// Tests: test/rules.
#pragma once

#include "runtime/xslt/files.h"
#include "runtime/xslt/indexes.h"

namespace hedge::xslt {

// For a pattern, where an error means that the node does not match. A limit is passed on.
bool holds_without_error(Evaluator& evaluator, const xpath::Op& condition,
                         const xpath::Focus& focus);

class Host final : public xpath::Host {
 public:
  void bind(std::span<const FileRecord> embedded, const ReaderOptions& options) {
    files_.bind(embedded, options);
  }
  // Along with Evaluator::begin_document.
  void begin_document(tree::Tree& document);

  const tree::Tree& document(Evaluator& evaluator, std::string_view reference,
                             std::string_view base) override {
    return files_.document(evaluator, reference, base);
  }
  std::string_view text_file(Evaluator& evaluator, std::string_view reference,
                             std::string_view base, std::string_view encoding) override {
    return files_.text(evaluator, reference, base, encoding);
  }
  bool run_extension(Evaluator& evaluator, const xpath::Op& op, const xpath::Focus& focus,
                     xpath::Sink sink) override;

 private:
  Value compute(Evaluator& evaluator, const xpath::Op& op, const xpath::Focus& focus);
  Value apply(Evaluator& evaluator, Operation operation, std::span<const Value> operands);

  Files files_;
  Indexes indexes_;
};

}  // namespace hedge::xslt
