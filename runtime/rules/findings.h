// Puts what the rules have found into words, and reports it.
#pragma once

#include <hedge/hedge.h>

#include "runtime/diagnostics/reporter.h"
#include "runtime/rules/format.h"
#include "runtime/rules/node_paths.h"
#include "runtime/xpath/evaluator/evaluator.h"

namespace hedge::rules {

// Where the runner is. `assertion` is null while a context is being matched.
struct Scene {
  const xpath::Focus& focus;
  const Rule& rule;
  const Assertion* assertion = nullptr;
};

// None of its functions fails through the evaluator.
class Findings {
 public:
  Findings(const RuleTables& tables, xpath::Evaluator& evaluator, bool fails_on_warning)
      : tables_(tables), evaluator_(evaluator), fails_on_warning_(fails_on_warning) {}

  void begin_document(Reporter& reporter, const tree::Tree& document);
  // Before each walk over a tree.
  void begin_tree() { paths_.forget(); }
  // A limit has been reported, and nothing more can be.
  bool is_stopped() const { return is_stopped_; }

  // An assertion has failed, or a report has succeeded.
  void report(const Scene& scene);
  // The evaluator's last failure. One that `is_harmless` only makes a context not match.
  void report_failure(const Scene& scene, bool is_harmless = false);
  void report_limit(std::string_view message);

 private:
  // The place of a text in `texts_`, which may still move.
  using Kept = std::size_t;

  Kept keep(std::string_view text);
  Kept keep_wording(const Scene& scene, Wording wording, bool is_markup);
  Kept keep_path(xpath::Item node, NodePaths::Form form);
  xpath::Item subject_of(const Scene& scene);
  void keep_notes(const Scene& scene);
  void send(const Scene& scene, Fault fault, Kept message, xpath::Item subject);
  void send_failure(const Scene& scene, const xpath::Failure& failure, bool is_harmless);
  void note_failure();

  const RuleTables& tables_;
  xpath::Evaluator& evaluator_;
  const bool fails_on_warning_;
  Reporter* reporter_ = nullptr;
  const tree::Tree* document_ = nullptr;
  bool is_stopped_ = false;
  bool has_failure_ = false;  // while a finding was put into words
  xpath::Failure failure_;
  NodePaths paths_;
  TextBuilder texts_;
  Buffer<Kept> note_texts_;
  Buffer<hedge_note> notes_;
};

}  // namespace hedge::rules
