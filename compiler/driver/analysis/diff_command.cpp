// hedgec diff: does the new schema accept every document that the old one does?
#include <llvm/Support/FileSystem.h>

#include "compiler/driver/analysis/analysis_options.h"
#include "compiler/driver/analysis/diff_report.h"
#include "compiler/driver/analysis/term_answers.h"
#include "compiler/driver/output_files.h"

namespace hedge::compiler {
namespace {

using Verdict = Inclusion::Verdict;

constexpr Option diff_options[] = {
    {"witnesses", "DIR", "write only-old.xml and only-new.xml here, where they exist"},
    {"format", "text|json", "the form of the answer"},
    {"all", "", "list every change and every place, however long that is"},
    {"map-namespace", "OLD=NEW", "treat a namespace of OLD as this one of NEW"},
    {"ignore-xsi-type", "", "leave out documents that use xsi:type"},
    {"content-only", "", "leave out differences in comments, CDATA, entities, hints and prefixes"},
    root_option,
    budget_option,
};

// A witness that an earlier run left there would pass for one of this run.
llvm::Error write_witnesses(const Diff& diff, const std::string& folder) {
  HEDGE_CHECK(make_folder(folder));
  std::vector<OutputFile> files{{folder + "/only-old.xml", diff.old_in_new.witness},
                                {folder + "/only-new.xml", diff.new_in_old.witness}};
  for (const OutputFile& file : files) {
    const std::error_code problem =
        file.bytes.empty() ? llvm::sys::fs::remove(file.path) : std::error_code();
    if (problem)
      return failure(Exit::trouble, "cannot remove '{0}': {1}", file.path, problem.message());
  }
  std::erase_if(files, [](const OutputFile& file) { return file.bytes.empty(); });
  return write_files(files);
}

llvm::Expected<Exit> compare(const Arguments& arguments) {
  const std::span<const std::string> paths = arguments.operands();
  if (paths.size() != 2) return usage_error("diff takes two schemas, the old one and the new one");
  HEDGE_TRY(const Schema before, load_rooted_schema(arguments, paths.first(1), true));
  HEDGE_TRY(const Schema now, load_rooted_schema(arguments, paths.last(1)));
  HEDGE_TRY(const DiffOptions wanted, comparison_options(arguments, before.grammar));
  if (before.is_context_free() && !wanted.renamed.empty()) {
    return usage_error("--map-namespace is for regular schemas");
  }
  const Diff result = before.is_context_free() ? diff_term_schema(arguments, before, now)
                                               : diff({before.grammar, *before.sources},
                                                      {now.grammar, *now.sources}, wanted);
  const std::string folder = arguments.value("witnesses");
  if (arguments.has("witnesses")) HEDGE_CHECK(write_witnesses(result, folder));
  HEDGE_CHECK(Console(arguments).print(arguments.value("format") == "json"
                                           ? diff_as_json(result)
                                           : diff_as_text(result, {arguments.has("all"), folder})));
  const Verdict verdict = result.old_in_new.verdict;
  return verdict == Verdict::holds   ? Exit::success
         : verdict == Verdict::fails ? Exit::invalid
                                     : Exit::limit;
}

}  // namespace

Command diff_command() {
  return {"diff",
          "OLD NEW",
          "Tell whether a new schema accepts all documents of an old one",
          "The answer is equal, wider, narrower, incomparable or unknown. The exit status is\n"
          "0 if NEW accepts every document that OLD does, 1 if not, and 4 if that cannot be\n"
          "told. The two may be in different languages.\n\n"
          "Examples:\n"
          "  hedgec diff order-1.xsd order-2.xsd\n"
          "  hedgec diff --map-namespace urn:order:1=urn:order:2 --witnesses=proof a.xsd b.xsd\n",
          {{"Options", diff_options}, schema_option_group()},
          compare};
}

}  // namespace hedge::compiler
