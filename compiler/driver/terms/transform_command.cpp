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
    {"param", "NAME=VALUE", "a string for a parameter of the stylesheet; may be repeated"},
    budget_option,
};

// An error about a document, which is no fault of the transformation.
llvm::Error document_failure(const Sources& sources, llvm::Error error, Exit status) {
  Failure failed = Failure::of(schema_failure(sources, std::move(error)));
  return llvm::make_error<Failure>(failed.status == Exit::limit ? Exit::limit : status,
                                   failed.notices);
}

// A stylesheet, or any number of transducers, which pass their trees on without writing them out.
struct Stage {
  Transformation stylesheet = {};
  std::vector<terms::Transducer> transducers = {};
};

class Pipeline {
 public:
  explicit Pipeline(const Arguments& arguments) : arguments_(arguments) {}

  llvm::Error load(std::span<const std::string> paths) {
    for (const std::string& path : paths) {
      HEDGE_TRY(Transformation loaded, load_transformation(arguments_, path));
      if (loaded.stylesheet) {
        stages_.push_back({std::move(loaded)});
      } else {
        stage_for_terms().transducers.push_back(std::move(loaded.transducer));
      }
    }
    if (stages_.empty() || arguments_.has("algebra") || arguments_.value("format", "xml") != "xml")
      stage_for_terms();
    return llvm::Error::success();
  }

  llvm::Expected<std::string> run(const std::string& path) {
    Sources sources({.max_nesting = max_nesting_of(arguments_)});
    llvm::Expected<FileId> file = sources.open(path == "-" ? "/dev/stdin" : path);
    if (!file) return document_failure(sources, file.takeError(), Exit::trouble);
    llvm::Expected<std::string> text = run_stages(sources, *file);
    if (!text) return document_failure(sources, text.takeError(), Exit::invalid);
    return text;
  }

 private:
  Stage& stage_for_terms() {
    return stages_.empty() || stages_.back().stylesheet.transformer ? stages_.emplace_back()
                                                                    : stages_.back();
  }

  llvm::Expected<std::string> run_stages(Sources& sources, FileId document) const {
    std::vector<FileId> inputs{document};
    std::set<std::string> outputs;
    for (const Stage& stage : stages_) {
      if (&stage != stages_.data()) inputs.clear();
      for (const std::string& text : std::exchange(outputs, {})) {
        inputs.push_back(sources.add(
            format("{0} (after stage {1})", sources[document].path, &stage - stages_.data()),
            text));
      }
      for (const FileId input : inputs) {
        HEDGE_CHECK(stage.stylesheet.transformer ? run_stylesheet(stage, sources, input, outputs)
                                                 : run_on_terms(stage, sources, input, outputs));
      }
      if (outputs.empty())
        return error_at({document}, "the transducer has no output for this document");
    }
    std::string text;
    for (const std::string& output : outputs) text += output;
    return text;
  }

  static llvm::Error run_stylesheet(const Stage& stage, const Sources& sources, FileId file,
                                    std::set<std::string>& outputs) {
    using Status = xslt::Transformed::Status;
    xslt::Transformed result =
        stage.stylesheet.transformer->run(sources[file].bytes, sources[file].path);
    if (result.status != Status::done) {
      return make_error({.location = location_of(file, result.position),
                         .message = std::move(result.text),
                         .is_limit = result.status == Status::limit});
    }
    const auto& output = stage.stylesheet.stylesheet->output;
    const bool is_text = output.contains("method") && output.at("method") == "text";
    if (!is_text && !result.text.ends_with('\n')) result.text += '\n';
    outputs.insert(std::move(result.text));
    return llvm::Error::success();
  }

  llvm::Error run_on_terms(const Stage& stage, const Sources& sources, FileId file,
                           std::set<std::string>& lines) const {
    terms::Terms trees;
    Diagnostic why_not;
    HEDGE_TRY(const TermId input, terms::read_term_document(sources, file, trees, why_not));
    if (input == none<TermId>) return make_error(why_not);
    HEDGE_TRY(
        const std::vector<TermId> outputs,
        terms::run_transducers(stage.transducers, trees, input,
                               arguments_.has("all") ? terms::Wanted::all : terms::Wanted::one,
                               derivation_budget(arguments_)));
    const bool is_last = &stage == &stages_.back();
    const std::string name = is_last ? arguments_.value("format") : "xml";
    const TermFormat form = name == "term"    ? TermFormat::term
                            : name == "yield" ? TermFormat::yield
                                              : TermFormat::xml;
    std::size_t size = 0;
    for (TermId output : outputs) {
      if (is_last && arguments_.has("algebra")) {
        HEDGE_TRY(output, terms::evaluate_yield_algebra(trees, output));
      }
      HEDGE_TRY(std::string line, terms::write_term(trees, output, form));
      if ((size += line.size()) > longest_listing) {
        return terms::limit_error({file},
                                  format("the outputs take more than {0} bytes", longest_listing));
      }
      lines.insert(std::move(line) + '\n');
    }
    return llvm::Error::success();
  }

  const Arguments& arguments_;
  std::vector<Stage> stages_;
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
  HEDGE_CHECK(pipeline.load(operands.first(count)));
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
