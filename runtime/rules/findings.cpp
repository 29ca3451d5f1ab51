#include "runtime/rules/findings.h"

#include "runtime/support/characters.h"
#include "runtime/xpath/items/atomics.h"

namespace hedge::rules {

using xpath::Item;

void Findings::begin_document(Reporter& reporter, const tree::Tree& document) {
  reporter_ = &reporter;
  document_ = &document;
  is_stopped_ = false;
}

Findings::Kept Findings::keep(std::string_view text) {
  const Kept start = texts_.size();
  texts_.add(text);
  texts_.add('\0');
  return start;
}

void Findings::note_failure() {
  if (!has_failure_ || evaluator_.failure().is_limit) failure_ = evaluator_.failure();
  has_failure_ = true;
}

Findings::Kept Findings::keep_wording(const Scene& scene, Wording wording, bool is_markup) {
  if (wording.computed == none<xpath::EntryId>) return keep(tables_[wording.fixed]);
  std::string_view text = tables_[wording.fixed];
  if (!evaluator_.attempt([&] {
        text = evaluator_.evaluate(evaluator_.program()[wording.computed], scene.focus).text();
      })) {
    note_failure();
    if (is_markup) text = {};
  }
  return keep(text);
}

Findings::Kept Findings::keep_path(Item node, NodePaths::Form form) {
  const Kept start = texts_.size();
  paths_.write(*node.document, node.index(), form, texts_);
  texts_.add('\0');
  return start;
}

Item Findings::subject_of(const Scene& scene) {
  const Item context = scene.focus.item;
  if (scene.assertion->subject == none<xpath::EntryId>) return context;
  Item subject;
  if (!evaluator_.attempt([&] {
        subject = evaluator_.evaluate(evaluator_.program()[scene.assertion->subject], scene.focus);
      })) {
    note_failure();
  }
  return subject.is_node() && subject.document == context.document ? subject : context;
}

void Findings::keep_notes(const Scene& scene) {
  for (const bool is_property : {false, true}) {
    for (const Note& note :
         tables_.notes[is_property ? scene.assertion->properties : scene.assertion->diagnostics]) {
      if (!note_texts_.push(keep_wording(scene, note.text, is_property)) ||
          !notes_.push({tables_[note.id], "", tables_[note.language], tables_[note.role],
                        tables_[note.scheme]})) {
        texts_.note_out_of_memory();
      }
    }
  }
}

void Findings::send(const Scene& scene, Fault fault, Kept message, Item subject) {
  const Item node = scene.focus.item;
  const bool is_own = node.document == document_;
  const Kept path = keep_path(node, NodePaths::Form::written);
  const Kept location = keep_path(subject, NodePaths::Form::expanded);
  const Kept document = keep(is_own ? "" : node.document->document_uri());
  if (texts_.out_of_memory()) return report_limit("out of memory");
  const char* const texts = texts_.data();
  const Pattern& pattern = tables_.patterns[scene.rule.pattern];
  hedge_finding finding = {"",
                           "",
                           "",
                           "",
                           "",
                           texts + location,
                           texts + document,
                           tables_[scene.rule.context],
                           tables_[scene.rule.id],
                           tables_[pattern.id],
                           tables_[pattern.name],
                           nullptr,
                           nullptr,
                           0,
                           0};
  if (const Assertion* const assertion = scene.assertion) {
    finding.rule = tables_[assertion->id];
    finding.flag = tables_[assertion->flag];
    finding.role = tables_[assertion->role];
    finding.see = tables_[assertion->see];
    finding.test = tables_[assertion->written_test];
  }
  if (!notes_.empty()) {
    for (std::size_t i = 0; i < notes_.size(); ++i) notes_[i].text = texts + note_texts_[i];
    finding.diagnostics = notes_.data();
    finding.diagnostic_count = scene.assertion->diagnostics.count;
    finding.properties = notes_.data() + finding.diagnostic_count;
    finding.property_count = scene.assertion->properties.count;
  }
  fault.message = texts + message;
  // The root has the place of the document's element, where a reader would look for it.
  tree::NodeIndex shown = node.index();
  while (node.index() == 0 && shown + 1 < node.document->size() &&
         node.document->kind(shown) != tree::Kind::element)
    ++shown;
  if (is_own) fault.offset = document_->offset(shown);
  const Place place = scene.assertion == nullptr ? scene.rule.place : scene.assertion->place;
  reporter_->report({.fault = fault,
                     .path = texts + path,
                     .schema_file = tables_[place.file],
                     .schema_position = {place.line, place.column},
                     .finding = &finding});
  texts_.clear();
  note_texts_.clear();
  notes_.clear();
}

void Findings::report(const Scene& scene) {
  const Assertion& assertion = *scene.assertion;
  has_failure_ = false;
  const Kept message = keep_wording(scene, assertion.message, false);
  keep_notes(scene);
  const Item subject = subject_of(scene);
  const bool is_warning = assertion.is_warning != 0 && !fails_on_warning_;
  const char* const code = assertion.is_report != 0 ? "successful-report" : "failed-assert";
  send(scene, {is_warning ? Severity::warning : Severity::invalid, code, {}, {}}, message, subject);
  if (has_failure_) send_failure(scene, failure_, false);
}

void Findings::report_failure(const Scene& scene, bool is_harmless) {
  send_failure(scene, evaluator_.failure(), is_harmless);
}

void Findings::send_failure(const Scene& scene, const xpath::Failure& failure, bool is_harmless) {
  if (failure.is_limit) {
    send(scene, {Severity::limit, "rule-limit", {}, {}}, keep(failure.message.view()),
         scene.focus.item);
    is_stopped_ = true;
    return;
  }
  const Message message(is_harmless
                            ? "the rule is skipped, as its context cannot be evaluated here: "
                            : "the rule cannot be evaluated here: ",
                        failure.message.view(), " [", failure.code.view(), "]");
  const Severity severity =
      is_harmless && !fails_on_warning_ ? Severity::warning : Severity::invalid;
  send(scene, {severity, "rule-error", {}, {}}, keep(message.view()), scene.focus.item);
}

void Findings::report_limit(std::string_view message) {
  texts_.clear();
  note_texts_.clear();
  notes_.clear();
  reporter_->report(Fault{Severity::limit, "rule-limit", {}, message});
  is_stopped_ = true;
}

}  // namespace hedge::rules
