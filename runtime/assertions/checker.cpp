#include "runtime/assertions/checker.h"

#include <algorithm>
#include <cstdlib>
#include <new>
#include <utility>

#include "runtime/assertions/quick_tests.h"
#include "runtime/assertions/tag_holder.h"
#include "runtime/assertions/test_runner.h"
#include "runtime/diagnostics/reporter.h"
#include "runtime/observers/assertion_checker.h"
#include "runtime/support/characters.h"

namespace hedge::assertions {
namespace {

using Kind = HeldNode::Kind;

class Checker final : public AssertionChecker, ValueContext {
 public:
  bool open(std::string_view program, const hedge_options& options) {
    max_bytes_ = options.max_rule_memory;
    return runner_.open(program, held_, options.max_rule_steps, options.max_rule_memory);
  }
  void destroy() override {
    this->~Checker();
    std::free(this);
  }

  Needs needs() const override { return {.tags = true, .typed_values = true, .text = true}; }

  // By xsi:type an undeclared element of any name can have any type. So as not to hear of all
  // names, it selects that of xsi:type, for which the table engine announces such an element.
  void select_names(const Tables* tables, NameMask& mask) override {
    is_selected_.clear();
    if (tables == nullptr || !is_selected_.resize(tables->names.size(), 0)) return;
    const auto is_tested = [&](std::uint32_t type) {
      return program_.types[type].tests.count != 0 || program_.types[type].inheritable.count != 0;
    };
    Buffer<std::uint8_t> selects_tested;
    for (const Slice selector : tables->selectors) {
      const bool does =
          std::ranges::any_of(tables->name_entries[selector], is_tested, &tables::NameEntry::value);
      if (!selects_tested.push(does ? 1 : 0)) return is_selected_.clear();
    }
    for (const tables::Definition& definition : tables->definitions) {
      const SelectorId selector = definition.traits.selector;
      const bool may_select =
          selector != none<SelectorId> && selects_tested[index_of(selector)] != 0;
      if (may_select && definition.traits.is_undeclared != 0 &&
          tables->header[0].xsi_type != none<NameId>) {
        mask.add(tables->header[0].xsi_type);
      }
      if (!is_tested(index_of(definition.type)) &&
          (!may_select || definition.traits.is_undeclared != 0))
        continue;
      mask.add_name_map(definition.names);
      for (const tables::NameEntry& entry : tables->name_entries[definition.names]) {
        if (entry.value != no_index) is_selected_[index_of(entry.key)] = 1;
      }
    }
    for (const ProjectionStep& step : program_.steps) {
      mask.add(step.name);
      is_selected_[index_of(step.name)] = 1;
    }
  }

  void start_document(const ObservedDocument& document) override { document_ = &document; }

  void start_root(const Tables* tables) override {
    tables_ = tables;
    if (tables == nullptr || !succeeded(!is_selected_.empty())) return;
    held_.reset(tables->values, *this, max_bytes_);
    runner_.start_document();
    open_.clear();
    cursors_.clear();
    tags_.reset(*tables, *document_, needs_namespaces());
    own_errors_ = 0;
  }

  Follow start(const ElementStart& element) override {
    if (element.type == none<TypeId>) return Follow::nothing;
    const TypeTests& type = program_.types[element.type];
    if (type.inheritable.count != 0) tags_.inherit(element, program_.names[type.inheritable]);
    const Follow follow = hold(element, type);
    // The end of an element whose name is not selected comes only with its content.
    const bool is_tested = type.tests.count != 0 || type.inheritable.count != 0;
    return is_tested && is_selected_[index_of(element.name)] == 0 ? Follow::content : follow;
  }

  // White space between elements is not there for XPath, and a value comes whole at its end.
  void text(std::string_view text, std::uint64_t /*offset*/) override {
    if (open_.empty() || (open_.back().sees & sees_all) == 0 ||
        open_.back().type->content != Content::mixed)
      return;
    held_.set_text(held_.add(Kind::text), text);
    if (held_.status() != HeldNodes::Status::good) refuse_to_hold();
  }

  void end(const ElementEnd& element) override {
    tags_.forget_inherited(element.depth);
    if (open_.empty() || open_.back().depth != element.depth) return;
    const Open& open = open_.back();  // popping leaves it where it is
    open_.pop();
    cursors_.truncate(open.first_cursor);
    const std::uint32_t node = open.before.nodes;
    const HeldNode::Value value = value_kind(element.kind, open.type->content);
    held_.close(node, value);
    const bool has_value = element.kind == ContentKind::simple && value == HeldNode::Value::untyped;
    if (has_value && (open.sees & (sees_value | sees_all)) != 0 &&
        open.type->content == Content::simple) {
      held_.set_value(node, element.value.type, element.value.text, document_->values);
    }
    // After an error inside, an assertion would mostly fail for the same cause.
    if (open.has_tests && other_errors() == open.errors_before) check(*open.type, node, element);
    if (held_.status() != HeldNodes::Status::good) return refuse_to_hold();
    if (!open.is_seen_from_outside) return held_.release(open.before);
    if (open.outer_goes_on || open.type->content == Content::simple) return;
    held_.release(open.after_tag);
    held_.close(node, value);
  }

  Interest take_start(NameId name, TypeId id, std::size_t depth) override {
    const TypeTests& type = program_.types[id];
    if (!is_known_by_name(name, type)) return Interest::refused;
    const Sight sight = look_at(name, type, depth, type.tests.count != 0);
    if (sight.sees == 0) return Interest::nothing;
    if (sight.sees != sees_element) {
      cursors_.truncate(sight.first_cursor);
      return Interest::refused;
    }
    const HeldNodes::Mark before = held_.mark();
    held_.add(Kind::element, name);
    keep_open(sight, type, depth, before);
    return Interest::end;
  }

  bool take_leaf(NameId name, TypeId id, std::size_t depth, ValueTypeId value,
                 std::string_view text) override {
    const TypeTests& type = program_.types[id];
    if (type.tests.count != 0 || type.content != Content::simple || !is_known_by_name(name, type))
      return false;
    const Sight sight = look_at(name, type, depth, false);
    cursors_.truncate(sight.first_cursor);
    if (sight.sees == 0 || (sight.sees & (sees_attributes | sees_all)) != 0) return sight.sees == 0;
    const std::uint32_t node = held_.add(Kind::element, name);
    if ((sight.sees & sees_value) != 0) held_.set_value(node, value, text, document_->values);
    if (held_.status() != HeldNodes::Status::good) refuse_to_hold();
    return true;
  }

  AlternativeId select(AlternativeId one, const StartTag& tag, AlternativeId earlier) override {
    const AlternativeId first = program_.alternatives[one].first;
    if (earlier != none<AlternativeId> && program_.alternatives[earlier].first == first)
      return earlier;
    const HeldNodes::Mark before = held_.mark();
    tags_.hold_for_alternatives(tag);
    runner_.focus_on_element(before.nodes, *tables_);
    std::size_t index = index_of(first);
    for (; program_.alternatives[index].entry != none<xpath::EntryId>; ++index) {
      if (run(program_.alternatives[index].entry, tag.offset)) break;
    }
    held_.release(before);
    return static_cast<AlternativeId>(index);
  }

  bool satisfies(std::uint32_t facet, const AssertedValue& value) override {
    const HeldNodes::Mark before = hold_value(value);
    const Test& test = program_.facets[facet];
    const bool holds =
        surely_holds(test, program_, held_, before.nodes) || run_on_value(test, before.nodes);
    held_.release(before);
    return holds;
  }

  void describe_failure(std::uint32_t facet, const AssertedValue& value, Message& out) override {
    const HeldNodes::Mark before = hold_value(value);
    if (!run_on_value(program_.facets[facet], before.nodes))
      runner_.describe_failure(program_.facets[facet], *this, out);
    held_.release(before);
  }

 private:
  // What the open assertions see of an element.
  struct Sight {
    std::uint32_t sees;
    std::uint32_t first_cursor;
    bool has_tests;             // of its own
    bool is_seen_from_outside;  // by the assertions of an element around it
    bool outer_goes_on;         // and they look at its children too
  };

  // An element that is being held.
  struct Open : Sight {
    std::size_t depth;
    const TypeTests* type;
    std::uint64_t errors_before;
    HeldNodes::Mark before;
    HeldNodes::Mark after_tag;
  };

  bool resolve_prefix(std::string_view prefix, std::string_view& uri) const override {
    return document_->reader.resolve_prefix(prefix, uri);
  }
  bool is_unparsed_entity(std::string_view name) const override {
    return document_->reader.is_unparsed_entity(name);
  }
  Quoted quote(std::string_view text) const override { return document_->reader.quote(text); }

  bool succeeded(bool allocated) const { return allocated || document_->reporter.succeeded(false); }
  std::uint64_t other_errors() const { return document_->reporter.error_count() - own_errors_; }
  bool needs_namespaces() const { return program_.header[0].needs_namespaces != 0; }

  static HeldNode::Value value_kind(ContentKind kind, Content content) {
    if (kind == ContentKind::nil) return HeldNode::Value::nil;
    return content == Content::elements ? HeldNode::Value::elements : HeldNode::Value::untyped;
  }

  static bool has_valid_attributes(const ElementStart& element) {
    const std::span<const Attribute> attributes = element.tag->attributes;
    for (std::size_t i = 0; i < attributes.size(); ++i) {
      if (element.values[i].type == none<ValueTypeId> && attributes[i].name.uri != xsi_namespace)
        return false;
    }
    return true;
  }

  // ---- What is needed ----

  // Puts a cursor at a node of a projection, and returns what is seen there.
  std::uint32_t enter(ProjectionId id) {
    const Projection& projection = program_.projections[id];
    if (projection.steps.count != 0) succeeded(cursors_.push(projection.steps));
    return projection.sees;
  }

  // What the assertions of the elements around this one see of it.
  std::uint32_t follow_steps(NameId name, std::size_t depth) {
    if (open_.empty() || open_.back().depth + 1 != depth) return 0;
    if ((open_.back().sees & sees_all) != 0) return sees_all;
    std::uint32_t sees = 0;
    for (std::size_t i = open_.back().first_cursor, end = cursors_.size(); i < end; ++i) {
      for (const ProjectionStep& step : program_.steps[cursors_[i]]) {
        if (step.name == name) sees |= enter(step.target);
      }
    }
    return sees;
  }

  [[gnu::always_inline]] Sight look_at(NameId name, const TypeTests& type, std::size_t depth,
                                       bool has_tests) {
    const auto with_text = [&](std::uint32_t sees) {
      return (sees & sees_value) != 0 && type.content != Content::simple ? sees | sees_all : sees;
    };
    const auto first_cursor = static_cast<std::uint32_t>(cursors_.size());
    const std::uint32_t outer = with_text(follow_steps(name, depth));
    const bool outer_goes_on = cursors_.size() != first_cursor || (outer & sees_all) != 0;
    return {has_tests ? outer | with_text(enter(type.projection)) : outer, first_cursor, has_tests,
            outer != 0, outer_goes_on};
  }

  // Whether its NameId is all that must be known of a tag whose attributes no test sees.
  bool is_known_by_name(NameId name, const TypeTests& type) const {
    return type.inheritable.count == 0 && is_selected_[index_of(name)] != 0 &&
           tables_->names[name].local.count != 0 && !needs_namespaces();
  }

  // ---- Holding ----

  Follow hold(const ElementStart& element, const TypeTests& type) {
    const Sight sight = look_at(element.name, type, element.depth,
                                type.tests.count != 0 && has_valid_attributes(element));
    if (sight.sees == 0) return Follow::nothing;
    const HeldNodes::Mark before = held_.mark();
    tags_.hold(element, (sight.sees & (sees_attributes | sees_all)) != 0, sight.has_tests);
    if (!sight.is_seen_from_outside && cursors_.size() == sight.first_cursor &&
        (sight.sees & (sees_value | sees_all)) == 0) {
      held_.close(before.nodes, HeldNode::Value::untyped);
      check(type, before.nodes, element);
      held_.release(before);
      return Follow::nothing;
    }
    keep_open(sight, type, element.depth, before);
    if (type.content == Content::simple)
      return (sight.sees & (sees_value | sees_all)) != 0 ? Follow::value : Follow::nothing;
    return (sight.sees & sees_all) != 0 ? Follow::content : Follow::nothing;
  }

  void keep_open(const Sight& sight, const TypeTests& type, std::size_t depth,
                 HeldNodes::Mark before) {
    succeeded(open_.emplace(sight, depth, &type, other_errors(), before, held_.mark()));
  }

  HeldNodes::Mark hold_value(const AssertedValue& value) {
    const HeldNodes::Mark before = held_.mark();
    const auto type = static_cast<ValueTypeId>(&value.type - tables_->values.types.data());
    held_.set_value(held_.add(Kind::attribute), type, value.text, value.checker);
    return before;
  }

  // ---- Checking ----

  void report_limit(std::string_view message, std::uint64_t offset) {
    Reporter& reporter = document_->reporter;
    reporter.report(ErrorParts{{Severity::limit, "rule-limit", {}, message, {}, offset}});
  }

  [[gnu::cold]] void refuse_to_hold() {
    runner_.focus_on_value(0);
    report_limit(runner_.limit_message().view(), UINT64_MAX);
  }

  // After a limit nothing more is read, so the answer does not matter.
  bool run(xpath::EntryId test, std::uint64_t offset) {
    const Outcome outcome = runner_.run(test);
    if (outcome == Outcome::limit) report_limit(runner_.limit_message().view(), offset);
    return outcome != Outcome::fails;
  }

  bool run_on_value(const Test& test, std::uint32_t node) {
    runner_.focus_on_value(node);
    return run(test.entry, UINT64_MAX);
  }

  void check(const TypeTests& type, std::uint32_t node, const ElementEvent& element) {
    bool has_tree = false;
    for (const AssertionId id : program_.test_numbers[type.tests]) {
      if (surely_holds(program_.tests[id], program_, held_, node)) continue;
      if (!std::exchange(has_tree, true)) runner_.focus_on_element(node, *tables_);
      if (!run(program_.tests[id].entry, element.stack.back().offset))
        report_failure(program_.tests[id], element);
    }
  }

  [[gnu::cold]] void report_failure(const Test& test, const ElementEvent& element) {
    Reporter& reporter = document_->reporter;
    ++own_errors_;
    if (!reporter.admit()) return;
    Message message("element ", Quoted{reporter.element_name(element.depth)}, " ");
    runner_.describe_failure(test, *this, message);
    reporter.add({.code = "failed-assert",
                  .offset = element.stack.back().offset,
                  .message = message.view(),
                  .schema_file = text_of(program_.text, test.file),
                  .schema_position = {test.line, test.column}});
  }

  HeldNodes held_;
  TagHolder tags_{held_};
  TestRunner runner_;
  const Program& program_ = runner_.tests();
  std::uint64_t max_bytes_ = 0;
  const ObservedDocument* document_ = nullptr;
  const Tables* tables_ = nullptr;

  Buffer<std::uint8_t> is_selected_;  // by NameId
  Buffer<Open> open_;
  // For each open element, the steps by which projections go on to its children.
  Buffer<Slice> cursors_;
  std::uint64_t own_errors_ = 0;
};

}  // namespace
}  // namespace hedge::assertions

namespace hedge {

Extension* hedgert_make_assertions(std::string_view program, const hedge_options& options) {
  void* const memory = std::malloc(sizeof(assertions::Checker));
  if (memory == nullptr) return nullptr;
  auto* const checker = new (memory) assertions::Checker;
  if (checker->open(program, options)) return checker;
  checker->destroy();
  return nullptr;
}

}  // namespace hedge
