#include "compiler/assertions/build_assertions.h"

#include <llvm/ADT/STLExtras.h>

#include "compiler/assertions/projection.h"
#include "compiler/assertions/quick_forms.h"
#include "compiler/assertions/test_compiler.h"

namespace hedge::compiler {
namespace {

using assertions::Content;

// An operand's id is below that of its pattern, so one pass will do.
IndexVector<PatternId, Content> find_contents(const Patterns& patterns) {
  IndexVector<PatternId, Content> contents;
  for (const PatternId id : patterns.ids()) {
    const Pattern& pattern = patterns[id];
    Content content = pattern.kind == PatternKind::text      ? Content::mixed
                      : pattern.kind == PatternKind::element ? Content::elements
                                                             : Content::simple;
    for (const PatternId operand : pattern.operands) content = std::max(content, contents[operand]);
    contents.add(content);
  }
  return contents;
}

class AssertionsBuilder {
 public:
  AssertionsBuilder(const Grammar& grammar, const Sources& sources)
      : grammar_(grammar), sources_(sources) {}

  std::string run(std::span<const TestedType> types) {
    for (const Assertion& assertion : grammar_.assertions) {
      out_.tests.push_back(compile(assertion.test, assertion.message));
      expressions_.add(llvm::cantFail(parse_test(assertion.test)));
    }
    for (const Facet& facet : grammar_.values.assertions())
      out_.facets.push_back(compile(facet.value, facet.message));
    for (const TypeAlternative& alternative : grammar_.alternatives) {
      out_.alternatives.push_back(
          {alternative.first, alternative.test
                                  ? llvm::cantFail(compiler_.add_alternative(*alternative.test))
                                  : none<xpath::EntryId>});
    }
    const IndexVector<PatternId, Content> contents = find_contents(grammar_.patterns);
    for (const TestedType& type : types) {
      assertions::TypeTests tests = tests_of({type.assertions.begin(), type.assertions.end()});
      tests.content = contents[type.content];
      tests.inheritable = append_all(out_.names, type.inheritable);
      out_.types.push_back(tests);
    }
    return compiler_.finish();
  }

 private:
  assertions::Test compile(const Literal& test, std::string_view message) {
    assertions::Test compiled = llvm::cantFail(compiler_.add_assertion(test, message));
    compiled.quick = add_quick_form(llvm::cantFail(parse_test(test)), grammar_.names, out_);
    const Location location = test.location;
    if (location.file == none<FileId>) return compiled;
    const auto [file, added] = files_.try_emplace(location.file);
    if (added) file->second = append_all(out_.text, sources_[location.file].path);
    compiled.file = file->second;
    compiled.line = location.line;
    compiled.column = location.column;
    return compiled;
  }

  assertions::TypeTests tests_of(const std::vector<AssertionId>& ids) {
    if (ids.empty()) return {{}, {}, none<assertions::ProjectionId>, {}};
    const auto [entry, added] = shared_.try_emplace(ids);
    if (!added) return entry->second;
    std::vector<const xpath::Expr*> tests;
    tests.reserve(ids.size());
    for (const AssertionId id : ids) tests.push_back(&expressions_[id]);
    return entry->second = {{},
                            append_all(out_.test_numbers, ids),
                            add_projection(tests, grammar_.names, out_),
                            {}};
  }

  const Grammar& grammar_;
  const Sources& sources_;
  TestCompiler compiler_;
  assertions::ProgramArrays<Vector>& out_ = compiler_.arrays();
  IndexVector<AssertionId, xpath::Expr> expressions_;
  std::map<std::vector<AssertionId>, assertions::TypeTests> shared_;
  std::map<FileId, Slice> files_;
};

}  // namespace

bool has_xpath_tests(const Grammar& grammar) {
  return !grammar.assertions.empty() || !grammar.alternatives.empty() ||
         !grammar.values.assertions().empty();
}

std::string build_assertions(const Grammar& grammar, std::span<const TestedType> types,
                             const Sources& sources) {
  return AssertionsBuilder(grammar, sources).run(types);
}

}  // namespace hedge::compiler
