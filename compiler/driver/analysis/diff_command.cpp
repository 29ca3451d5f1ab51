// hedgec diff: does the new schema accept every document that the old one does?
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FileSystem.h>

#include "compiler/driver/analysis/analysis_options.h"
#include "compiler/driver/analysis/term_answers.h"
#include "compiler/driver/output_files.h"

namespace hedge::compiler {
namespace {

using Verdict = Inclusion::Verdict;

constexpr std::size_t longest_shown_witness = 30;  // lines

constexpr Option diff_options[] = {
    {"witnesses", "DIR", "write only-old.xml and only-new.xml here, where they exist"},
    {"format", "text|json", "the form of the answer"},
    {"map-namespace", "OLD=NEW", "treat a namespace of OLD as this one of NEW"},
    {"ignore-xsi-type", "", "leave out documents that use xsi:type"},
    {"content-only", "", "leave out differences in comments, CDATA, entities, hints and prefixes"},
    root_option,
    budget_option,
};

const char* headline(const Diff& diff) {
  switch (diff.relation()) {
    case Relation::equal: return "both accept the same documents";
    case Relation::wider: return "the new schema accepts every document of the old one, and more";
    case Relation::narrower: return "the new schema rejects documents that the old one accepts";
    case Relation::incomparable: return "each accepts documents that the other rejects";
    case Relation::unknown: break;
  }
  switch (diff.old_in_new.verdict) {
    case Verdict::holds:
      return "the new schema accepts every document of the old one, and perhaps more";
    case Verdict::fails:
      return "the new schema rejects documents that the old one accepts, and may accept others";
    case Verdict::unknown: break;
  }
  return "it cannot be told whether the new schema accepts every document of the old one";
}

std::string list(const char* heading, const std::vector<Finding>& findings) {
  std::string text = findings.empty() ? "" : format("\n{0}:\n", heading);
  for (const Finding& finding : findings)
    text += format("  {0}: {1}\n", finding.path, with_flags(finding.message));
  return text;
}

std::string show_witness(const char* which, const Inclusion& inclusion, const std::string& folder) {
  if (inclusion.witness.empty()) return "";
  const std::string heading = format("\n{0} document that only the {1} schema accepts",
                                     inclusion.is_smallest ? "The smallest" : "A", which);
  if (!folder.empty()) return format("{0}: {1}/only-{2}.xml\n", heading, folder, which);
  const llvm::StringRef body = llvm::StringRef(inclusion.witness).split('\n').second.rtrim();
  if (body.count('\n') >= longest_shown_witness)
    return heading + " is long; --witnesses writes it.\n";
  return heading + ":\n  " + llvm::join(llvm::split(body, '\n'), "\n  ") + "\n";
}

std::string as_text(const Diff& diff, const std::string& folder) {
  const bool is_open = diff.new_in_old.verdict == Verdict::unknown;
  return format("{0}: {1}\n", name_of(diff.relation()), headline(diff)) +
         list("Breaking changes", diff.old_in_new.changes) +
         list("Not decided", diff.old_in_new.doubts) +
         (is_open ? list("Not decided, from the new schema to the old", diff.new_in_old.doubts)
                  : "") +
         show_witness("old", diff.old_in_new, folder) +
         show_witness("new", diff.new_in_old, folder);
}

std::string as_json(const Diff& diff) {
  return json_object([&](llvm::json::OStream& json) {
    const auto findings = [&](const char* key, const std::vector<Finding>& items) {
      json.attributeArray(key, [&] {
        for (const Finding& finding : items) {
          json.object([&] {
            json.attribute("path", json_text(finding.path));
            json.attribute("message", json_text(with_flags(finding.message)));
          });
        }
      });
    };
    const Verdict verdict = diff.old_in_new.verdict;
    json.attribute("relation", name_of(diff.relation()));
    json.attribute("compatible", verdict == Verdict::unknown ? llvm::json::Value(nullptr)
                                                             : verdict == Verdict::holds);
    findings("changes", diff.old_in_new.changes);
    findings("undecided", diff.old_in_new.doubts);
    if (diff.new_in_old.verdict == Verdict::unknown)
      findings("undecided_reverse", diff.new_in_old.doubts);
    if (!diff.old_in_new.witness.empty())
      json.attribute("only_old", json_text(diff.old_in_new.witness));
    if (!diff.new_in_old.witness.empty())
      json.attribute("only_new", json_text(diff.new_in_old.witness));
  });
}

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
  HEDGE_CHECK(Console(arguments).print(
      arguments.value("format") == "json" ? as_json(result) : as_text(result, folder)));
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
