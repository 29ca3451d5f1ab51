// hedgec transform: runs transducers and stylesheets on documents.
#include <llvm/Support/Path.h>

#include <algorithm>
#include <set>

#include "compiler/driver/analysis/analysis_options.h"
#include "compiler/driver/output_files.h"
#include "compiler/driver/transformations.h"
#include "compiler/terms/term_documents.h"
#include "compiler/terms/yield_algebra.h"
#include "compiler/transducers/transducers.h"

namespace hedge::compiler {
namespace {

using terms::TermFormat;
using terms::TermId;

constexpr std::size_t longest_listing = 1'000'000'000;  // bytes

constexpr Option transform_options[] = {
    {"output", "OUT", "write to this file, or for several documents into this folder", 'o'},
    {"all", "", "write each different output, a line each"},
    {"format", "xml|term|yield", "write a document, a term such as f(a, g(b)), or its leaves"},
    {"algebra", "yield", "write the value that an output has in the YIELD algebra"},
    budget_option,
};

// An error about a document, which is no fault of the transformation.
llvm::Error document_failure(const Sources& sources, llvm::Error error, Exit status) {
  Failure failed = Failure::of(schema_failure(sources, std::move(error)));
  return llvm::make_error<Failure>(failed.status == Exit::limit ? Exit::limit : status,
                                   failed.notices);
}

class Pipeline {
 public:
  explicit Pipeline(const Arguments& arguments) : arguments_(arguments) {}

  llvm::Error add(const std::string& path) {
    HEDGE_TRY(Transformation stage, load_transformation(arguments_, path));
    transducers_.push_back(std::move(stage.transducer));
    return llvm::Error::success();
  }

  llvm::Expected<std::string> run(const std::string& path) {
    Sources sources({.max_nesting = max_nesting_of(arguments_)});
    llvm::Expected<FileId> file = sources.open(path == "-" ? "/dev/stdin" : path);
    if (!file) return document_failure(sources, file.takeError(), Exit::trouble);
    llvm::Expected<std::string> text = run_on_terms(sources, *file);
    if (!text) return document_failure(sources, text.takeError(), Exit::invalid);
    return text;
  }

 private:
  llvm::Expected<std::string> run_on_terms(const Sources& sources, FileId file) const {
    terms::Terms trees;
    Diagnostic why_not;
    HEDGE_TRY(const TermId input, terms::read_term_document(sources, file, trees, why_not));
    if (input == none<TermId>) return make_error(why_not);
    HEDGE_TRY(
        const std::vector<TermId> outputs,
        terms::run_transducers(transducers_, trees, input,
                               arguments_.has("all") ? terms::Wanted::all : terms::Wanted::one,
                               derivation_budget(arguments_)));
    if (outputs.empty()) return error_at({file}, "the transducer has no output for this document");
    const std::string name = arguments_.value("format");
    const TermFormat form = name == "term"    ? TermFormat::term
                            : name == "yield" ? TermFormat::yield
                                              : TermFormat::xml;
    std::set<std::string> lines;
    std::size_t size = 0;
    for (TermId output : outputs) {
      if (arguments_.has("algebra")) {
        HEDGE_TRY(output, terms::evaluate_yield_algebra(trees, output));
      }
      HEDGE_TRY(std::string line, terms::write_term(trees, output, form));
      if ((size += line.size()) > longest_listing) {
        return terms::limit_error({file},
                                  format("the outputs take more than {0} bytes", longest_listing));
      }
      lines.insert(std::move(line));
    }
    std::string text;
    for (const std::string& line : lines) text.append(line).push_back('\n');
    return text;
  }

  const Arguments& arguments_;
  std::vector<terms::Transducer> transducers_;
};

// The first operand is a transformation, unless there is only a document to be rewritten.
std::size_t count_transformations(const Arguments& arguments) {
  const std::vector<std::string>& operands = arguments.operands();
  const bool rewrites = arguments.has("algebra") || arguments.has("format");
  if (operands.empty() || (rewrites && operands[0].ends_with(".xml"))) return 0;
  return std::find_if_not(operands.begin() + 1, operands.end(), has_transformation_suffix) -
         operands.begin();
}

llvm::Expected<std::vector<std::string>> output_paths(const Arguments& arguments,
                                                      std::span<const std::string> documents) {
  const std::string output = arguments.value("output", "-");
  std::vector<std::string> paths(documents.size(), output);
  if (output == "-" || documents.size() == 1) return paths;
  std::set<std::string> taken;
  for (std::size_t i = 0; i < documents.size(); ++i) {
    paths[i] += "/" + llvm::sys::path::filename(documents[i]).str();
    if (!taken.insert(paths[i]).second) {
      return usage_error(format("two documents would be written to '{0}'", paths[i]));
    }
  }
  HEDGE_CHECK(make_folder(output));
  return paths;
}

llvm::Expected<Exit> run_transform(const Arguments& arguments) {
  const std::span<const std::string> operands = arguments.operands();
  const std::size_t count = count_transformations(arguments);
  const std::span<const std::string> documents = operands.subspan(count);
  if (documents.empty())
    return usage_error("transform takes a transducer or a stylesheet, and documents");
  Pipeline pipeline(arguments);
  for (const std::string& path : operands.first(count)) HEDGE_CHECK(pipeline.add(path));
  HEDGE_TRY(const std::vector<std::string> paths, output_paths(arguments, documents));
  const Console console(arguments);
  Exit status = Exit::success;
  for (std::size_t i = 0; i < documents.size(); ++i) {
    llvm::Expected<std::string> text = pipeline.run(documents[i]);
    if (text) {
      HEDGE_CHECK(paths[i] == "-" ? console.print(*text) : write_file(paths[i], *text));
      continue;
    }
    const Failure failed = Failure::of(text.takeError());
    console.report(failed.notices);
    status = std::max(status, failed.status);
  }
  return status;
}

}  // namespace

Command transform_command() {
  return {"transform",
          "T... DOC...",
          "Run a tree transducer or an XSLT stylesheet",
          "T is a .tt file or a stylesheet; several run in a row. The exit status is 1 if a\n"
          "document has no output.\n\n"
          "Examples:\n"
          "  hedgec transform upgrade.xsl order.xml -o order-2.xml\n"
          "  hedgec transform --all --format=term split.tt mirror.tt tree.xml\n",
          {{"Options", transform_options}, schema_option_group()},
          run_transform};
}

}  // namespace hedge::compiler
