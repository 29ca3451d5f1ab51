// The functions that reach outside an expression. Files come from the host; there are no
// collections, and the process's environment is not shown.
#include "runtime/support/characters.h"
#include "runtime/tree/read_tree.h"
#include "runtime/xpath/items/texts.h"
#include "runtime/xpath/library/functions.h"

namespace hedge::xpath::library {
namespace {

constexpr std::string_view codepoint_collation =
    "http://www.w3.org/2005/xpath-functions/collation/codepoint";
constexpr std::string_view case_blind_collation =
    "http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive";

struct FirstFault final : FaultSink {
  void report(const Fault& fault) override {
    if (!message.view().empty()) return;
    message << fault.message;
    is_limit = fault.severity == Severity::limit;
  }
  Message message;
  bool is_limit = false;
};

// A string is already decoded, so the encoding that it declares must not count.
std::string_view without_declared_encoding(Evaluator& evaluator, std::string_view markup) {
  if (!markup.starts_with("<?xml") || markup.size() < 6 || !is_space(markup[5])) return markup;
  const std::string_view declaration = part_of(markup, 0, markup.find("?>"));
  const std::size_t name = declaration.find("encoding");
  const std::size_t open = declaration.find_first_of("'\"", name);
  const std::size_t close = open == markup.npos ? open : declaration.find(markup[open], open + 1);
  if (close == markup.npos) return markup;
  return (Text(evaluator) << part_of(markup, 0, open + 1) << "UTF-8" << part_of(markup, close))
      .view();
}

Value parse_markup(const Call& call, bool is_fragment) {
  if (call[0].is_empty()) return {};
  Evaluator& evaluator = call.evaluator;
  evaluator.spend(1000 + call[0].size);
  const std::string_view markup = without_declared_encoding(evaluator, call[0].text());
  tree::Tree& document = evaluator.new_tree();
  FirstFault fault;
  if (!tree::read_tree({.bytes = markup, .is_fragment = is_fragment},
                       evaluator.program().vocabulary(), document, fault)) {
    if (fault.is_limit) evaluator.fail_at_limit(fault.message.view());
    evaluator.fail("FODC0006", "the text is not well-formed: ", fault.message.view());
  }
  return make_node(document, 0);
}

}  // namespace

Collation collation_at(const Call& call, std::uint32_t index) {
  if (index >= call.count || call[index].is_empty()) return Collation::codepoint;
  const std::string_view uri = call[index].text();
  if (uri == codepoint_collation) return Collation::codepoint;
  if (uri == case_blind_collation) return Collation::ascii_case_blind;
  call.evaluator.fail("FOCH0002", "the collation ", Quoted{uri}, " is not supported");
}

Value fn_error(const Call& call) {
  Message message;
  message.append_escaped(call.count > 1 ? call[1].text() : "error() was called");
  call.evaluator.fail(call.count == 0 || call[0].is_empty() ? "FOER0000" : call[0].name->local,
                      message.view());
}

Value fn_trace(const Call& call) { return call[0]; }

Value fn_doc(const Call& call) {
  if (call[0].is_empty()) return {};
  return make_node(call.evaluator.host().document(call.evaluator, call[0].text(), call.data()), 0);
}

Value fn_doc_available(const Call& call) {
  return make_boolean(!call[0].is_empty() && call.evaluator.succeeds([&] { fn_doc(call); }));
}

Value fn_collection(const Call& call) {
  call.evaluator.fail("FODC0002", "collections are not supported");
}
Value fn_uri_collection(const Call& call) { return fn_collection(call); }

Value fn_unparsed_text(const Call& call) {
  if (call[0].is_empty()) return {};
  const std::string_view encoding = call.count > 1 ? call[1].text() : "";
  return make_string(
      call.evaluator.host().text_file(call.evaluator, call[0].text(), call.data(), encoding));
}

Value fn_unparsed_text_lines(const Call& call) {
  Items lines(call.evaluator);
  for (std::string_view rest = fn_unparsed_text(call).text(); !rest.empty();) {
    const std::string_view line = part_of(rest, 0, rest.find_first_of("\r\n"));
    call.evaluator.spend(1 + line.size());
    lines.push(make_string(line));
    rest = part_of(rest, line.size());
    rest = part_of(rest, rest.starts_with("\r\n") ? 2 : 1);
  }
  return lines.value();
}

Value fn_unparsed_text_available(const Call& call) {
  return make_boolean(!call[0].is_empty() &&
                      call.evaluator.succeeds([&] { fn_unparsed_text(call); }));
}

Value fn_environment_variable(const Call& /*call*/) { return {}; }
Value fn_available_environment_variables(const Call& /*call*/) { return {}; }

Value fn_parse_xml(const Call& call) { return parse_markup(call, false); }
Value fn_parse_xml_fragment(const Call& call) { return parse_markup(call, true); }

Value fn_static_base_uri(const Call& call) {
  return call.data().empty() ? Value() : make_string(call.data(), Type::any_uri);
}

Value fn_default_collation(const Call& /*call*/) { return make_string(codepoint_collation); }
Value fn_default_language(const Call& /*call*/) { return make_string("en", Type::language); }

}  // namespace hedge::xpath::library
