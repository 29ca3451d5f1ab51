#include "compiler/frontend/relaxng/read_relaxng.h"

#include "compiler/frontend/relaxng/terms.h"
#include "compiler/source/java_escapes.h"

namespace hedge::compiler {
namespace {

// What the start does not reach need not be correct, so it is kept by name and place only, for
// `inspect` to list.
void add_unreached_definitions(const relaxng::Schema& schema, Grammar& grammar) {
  using relaxng::TermId;
  IndexVector<TermId, bool> is_reached(schema.terms.size());
  for (std::vector<TermId> work{schema.start}; !work.empty();) {
    const TermId id = work.back();
    work.pop_back();
    if (id == none<TermId> || is_reached[id]) continue;
    is_reached[id] = true;
    work.insert(work.end(), schema.terms[id].operands.begin(), schema.terms[id].operands.end());
    work.push_back(schema.terms[id].content);
  }
  for (const TermId id : schema.terms.ids()) {
    const relaxng::Term& term = schema.terms[id];
    if (is_reached[id] || term.kind != relaxng::TermKind::definition) continue;
    grammar.definitions.add({.label = term.label,
                             .names = grammar.name_classes.intern(NameClass::any()),
                             .content = empty_pattern,
                             .location = term.location});
  }
}

void remove_java_escapes(relaxng::Syntax& syntax) {
  for (relaxng::Node& node : syntax.nodes) {
    if (node.kind == relaxng::NodeKind::param && node.name == "pattern") {
      node.text = without_java_escapes(node.text);
    }
  }
}

}  // namespace

llvm::Expected<Grammar> read_relaxng(Sources& sources, FileId file, const RelaxNgOptions& options) {
  using namespace relaxng;
  Grammar grammar;
  HEDGE_TRY(Syntax syntax, parse_files(sources, file));
  if (sources.options().java_escapes) remove_java_escapes(syntax);
  HEDGE_TRY(const Schema assembled, assemble(syntax, sources, grammar));
  HEDGE_TRY(const Schema schema, simplify(assembled, sources));
  HEDGE_CHECK(check_restrictions(schema, grammar));

  std::optional<Diagnostic> conflict;
  if (options.id_checks) conflict = find_id_conflict(schema, grammar);
  if (conflict) {
    conflict->message = "IDs and references to them are not checked: " + conflict->message +
                        " [RELAX NG DTD Compatibility 4]";
    sources.warn(*conflict);
  }
  HEDGE_CHECK(lower(schema, sources, options.id_checks && !conflict, grammar));
  add_unreached_definitions(assembled, grammar);
  return grammar;
}

}  // namespace hedge::compiler
