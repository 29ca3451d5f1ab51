#include "compiler/driver/analysis/check_migration.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FileSystem.h>

#include <algorithm>

#include "compiler/driver/analysis/analysis_options.h"
#include "compiler/driver/analysis/term_answers.h"
#include "compiler/driver/output_files.h"
#include "compiler/driver/transformations.h"
#include "compiler/grammar/pattern_walks.h"
#include "compiler/transducers/check_transducer.h"
#include "compiler/transducers/migration/check_stylesheet.h"

namespace hedge::compiler {
namespace {

constexpr std::size_t longest_shown_lines = 30;
constexpr std::size_t longest_shown_bytes = 3000;

constexpr Option migration_options[] = {
    {"from", "OLD", "the schema of the inputs"},
    {"to", "NEW", "the schema that every output must satisfy"},
    {"witnesses", "DIR",
     "write input.xml and output.xml here, and input-2.xml... for more failures"},
    {"format", "text|json", "the form of the answer"},
    {"ignore-xsi-type", "", "leave out inputs that use xsi:type"},
    root_option,
    budget_option,
};

std::string witness_path(const std::string& folder, const char* side, std::size_t index) {
  return index == 0 ? format("{0}/{1}.xml", folder, side)
                    : format("{0}/{1}-{2}.xml", folder, side, index + 1);
}

class ReportWriter {
 public:
  ReportWriter(const MigrationReport& report, const Sources& sources, const std::string& folder)
      : report_(report), sources_(sources), folder_(folder) {}

  std::string text() const {
    const std::size_t count = report_.failures.size();
    std::string out =
        report_.is_proof()
            ? "proved: every output for a document of the old schema is valid for the new one\n"
        : count == 0
            ? "unknown: it cannot be told whether every output is valid for the new schema\n"
            : format("fails: {0} way{1} to turn a valid document into an invalid one\n", count,
                     count == 1 ? "" : "s");
    for (std::size_t i = 0; i < count; ++i) {
      const MigrationFailure& found = report_.failures[i];
      out += format("\n{0}. {1}: {2}\n", i + 1, found.path, found.message);
      if (!found.culprit.empty()) out += "   " + place_of(found.location) + found.culprit + "\n";
      out += show("input", found.input, i) + show("output", found.output, i);
    }
    if (!report_.doubts.empty()) out += "\nNot decided:\n";
    for (const Diagnostic& doubt : report_.doubts) {
      out += "  " + place_of(doubt.location) + with_flags(doubt.message) + "\n";
    }
    if (!report_.is_proof()) return out;
    if (!report_.left_out.empty()) out += "\nThe proof leaves out:\n";
    for (const std::string& part : report_.left_out) out += "  " + part + "\n";
    return out;
  }

  void write(llvm::json::OStream& json) const {
    json.attribute("verdict", report_.is_proof()         ? "proved"
                              : report_.failures.empty() ? "unknown"
                                                         : "fails");
    json.attributeArray("failures", [&] {
      for (const MigrationFailure& found : report_.failures) {
        json.object([&] {
          json.attribute("path", json_text(found.path));
          json.attribute("message", json_text(found.message));
          if (!found.culprit.empty()) json.attribute("template", json_text(found.culprit));
          write_place(json, found.location);
          json.attribute("input", json_text(found.input));
          json.attribute("output", json_text(found.output));
        });
      }
    });
    json.attributeArray("undecided", [&] {
      for (const Diagnostic& doubt : report_.doubts) {
        json.object([&] {
          json.attribute("message", json_text(with_flags(doubt.message)));
          write_place(json, doubt.location);
        });
      }
    });
    json.attribute("left_out", report_.left_out);
  }

 private:
  std::string place_of(Location location) const {
    if (location.file == none<FileId>) return "";
    return sources_[location.file].path +
           (location.line == 0 ? "" : format(":{0}", location.line)) + ": ";
  }

  void write_place(llvm::json::OStream& json, Location location) const {
    if (location.file == none<FileId>) return;
    json.attribute("file", json_text(sources_[location.file].path));
    json.attribute("line", location.line);
  }

  std::string show(const char* side, llvm::StringRef document, std::size_t index) const {
    if (!folder_.empty()) return format("   {0}: {1}\n", side, witness_path(folder_, side, index));
    if (document.starts_with("<?xml ")) document = document.split("?>").second;
    document = document.trim();
    if (document.count('\n') >= longest_shown_lines || document.size() > longest_shown_bytes) {
      return format("   The {0} is long; --witnesses writes it.\n", side);
    }
    return format("   {0}:\n     {1}\n", side, llvm::join(llvm::split(document, '\n'), "\n     "));
  }

  const MigrationReport& report_;
  const Sources& sources_;
  const std::string& folder_;
};

// A witness that an earlier run left there would pass for one of this run.
llvm::Error write_failures(const std::vector<MigrationFailure>& failures,
                           const std::string& folder) {
  HEDGE_CHECK(make_folder(folder));
  std::vector<OutputFile> files;
  for (std::size_t i = 0; i < failures.size(); ++i) {
    files.push_back({witness_path(folder, "input", i), failures[i].input});
    files.push_back({witness_path(folder, "output", i), failures[i].output});
  }
  HEDGE_CHECK(write_files(files));
  for (const char* side : {"input", "output"}) {
    for (std::size_t i = failures.size(); llvm::sys::fs::exists(witness_path(folder, side, i));
         ++i) {
      const std::string path = witness_path(folder, side, i);
      if (const std::error_code problem = llvm::sys::fs::remove(path)) {
        return failure(Exit::trouble, "cannot remove '{0}': {1}", path, problem.message());
      }
    }
  }
  return llvm::Error::success();
}

llvm::Expected<Schema> load_side(const Arguments& arguments, const char* option) {
  const std::vector<std::string> paths = arguments.values(option);
  HEDGE_TRY(Schema schema, load_schema(arguments, paths));
  if (schema.is_context_free()) {
    return failure(Exit::trouble, "--{0} takes a regular schema, and '{1}' is context-free", option,
                   paths[0]);
  }
  return schema;
}

llvm::Error keep_valid_inputs(const Arguments& arguments, Schema& from, MigrationReport& report) {
  HEDGE_TRY(const Loader loader, make_loader(arguments));
  HEDGE_TRY(const auto compiled, loader.compile(from));
  std::erase_if(report.failures, [&](const MigrationFailure& found) {
    if (verdict_of(*compiled, found.input) == HEDGE_VALID) return false;
    report.doubts.push_back(
        {found.location, format("{0}: {1}; but the old rules reject the input that shows it",
                                found.path, found.message)});
    return true;
  });
  return llvm::Error::success();
}

}  // namespace

OptionGroup migration_option_group() { return {"Checking a migration", migration_options}; }

bool is_about_transformation(const Arguments& arguments) {
  return std::ranges::any_of(arguments.operands(), has_transformation_suffix) ||
         std::ranges::any_of(migration_options,
                             [&](const Option& option) { return arguments.has(option.name); });
}

llvm::Expected<Exit> check_transformation(const Arguments& arguments) {
  const bool has_schemas = arguments.has("from") && arguments.has("to");
  for (const Option& option : migration_options) {
    if (!has_schemas && arguments.has(option.name)) {
      return usage_error(format("--{0} needs both --from and --to", option.name));
    }
  }
  if (arguments.operands().size() != 1)
    return usage_error("check takes one transducer or stylesheet");
  const std::string& path = arguments.operands()[0];
  HEDGE_TRY(const Transformation loaded, load_transformation(arguments, path));
  const Console console(arguments);
  if (!has_schemas) {
    console.tell(path + ": the file is correct");
    return Exit::success;
  }
  HEDGE_TRY(Schema from, load_side(arguments, "from"));
  HEDGE_TRY(const Schema to, load_side(arguments, "to"));
  HEDGE_TRY(from.grammar, rooted(arguments, std::move(from.grammar), true));
  if (arguments.has("root") && from.grammar.start == not_allowed_pattern) {
    return failure(Exit::trouble, "'{0}' has no root element '{1}'", arguments.value("from"),
                   arguments.value("root"));
  }
  const MigrationOptions options{derivation_budget(arguments), !arguments.has("ignore-xsi-type")};
  const SchemaView before{from.grammar, *from.sources};
  const SchemaView after{to.grammar, *to.sources};
  MigrationReport report =
      loaded.stylesheet ? migration::check_stylesheet(*loaded.sources, *loaded.stylesheet,
                                                      *loaded.transformer, before, after, options)
                        : terms::check_transducer(loaded.transducer, before, after, options);
  if (has_identity_rules(to.grammar, all_definitions(to.grammar), {.xsi_types = false})) {
    report.left_out.emplace_back("the new schema's keys, IDs and references");
  }
  if (!to.rules.empty() || !to.grammar.assertions.empty()) {
    report.left_out.emplace_back("the new schema's rules and assertions");
  }
  // An input that the old rules reject would be no witness.
  if (!from.rules.empty()) HEDGE_CHECK(keep_valid_inputs(arguments, from, report));
  const std::string folder = arguments.value("witnesses");
  if (arguments.has("witnesses")) HEDGE_CHECK(write_failures(report.failures, folder));
  const ReportWriter writer(report, *loaded.sources, folder);
  HEDGE_CHECK(
      console.print(arguments.value("format") == "json"
                        ? json_object([&](llvm::json::OStream& json) { writer.write(json); })
                        : writer.text()));
  return report.is_proof() ? Exit::success : report.failures.empty() ? Exit::limit : Exit::invalid;
}

}  // namespace hedge::compiler
