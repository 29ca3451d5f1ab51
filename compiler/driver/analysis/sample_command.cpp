// hedgec sample: documents for a schema.
#include "compiler/analysis/sample/sample.h"
#include "compiler/driver/analysis/analysis_options.h"
#include "compiler/driver/analysis/term_answers.h"
#include "compiler/driver/output_files.h"

namespace hedge::compiler {
namespace {

constexpr Option sample_options[] = {
    {"count", "N", "this many random documents, which between them cover the schema"},
    {"seed", "N", "random documents; the same seed gives the same ones"},
    {"invalid", "", "near misses, each with one fault that a comment names"},
    {"output", "DIR", "write each document to a file in this folder", 'o'},
    root_option,
};

llvm::Error explain_failure(const Sampler& sampler, bool is_invalid) {
  const Cost least = sampler.least_cost();
  if (least == impossible) return failure(Exit::invalid, "the schema accepts no document");
  if (least >= doubtful)
    return failure(Exit::limit, "the schema needs a value for which no text was found");
  if (least >= largest_document)
    return failure(Exit::limit, "the smallest document is too large to write");
  if (is_invalid) return failure(Exit::limit, "no document was found that one fault makes invalid");
  return failure(Exit::limit,
                 "no document was found that keeps to the IDs, keys, assertions and prefixes");
}

llvm::Expected<Exit> sample(const Arguments& arguments) {
  const std::uint64_t count = arguments.number("count", 1);
  if (count == 0) return usage_error("--count must be at least 1");
  HEDGE_TRY(const Schema schema, load_schema(arguments, arguments.operands()));
  if (arguments.has("root")) HEDGE_CHECK(rooted(arguments, schema.grammar).takeError());
  Sampler sampler({schema.grammar, *schema.sources}, arguments.number("seed", 0), count,
                  arguments.values("root"));
  const bool is_invalid = arguments.has("invalid");
  const bool is_random = arguments.has("count") || arguments.has("seed");
  std::vector<std::string> derived;  // the sampler knows only regular grammars
  if (schema.is_context_free()) {
    HEDGE_TRY(derived, sample_term_schema(arguments, schema));
  }
  const Console console(arguments);
  for (std::uint64_t i = 1; i <= count; ++i) {
    const std::optional<std::string> document = !derived.empty() ? derived[(i - 1) % derived.size()]
                                                : is_invalid     ? sampler.next_invalid()
                                                : is_random      ? sampler.next_valid()
                                                                 : sampler.smallest();
    if (!document) return explain_failure(sampler, is_invalid);
    if (!arguments.has("output")) {
      HEDGE_CHECK(console.print(*document));
      continue;
    }
    if (i == 1) HEDGE_CHECK(make_folder(arguments.value("output")));
    std::string number = std::to_string(i);
    number.insert(0, std::to_string(count).size() - number.size(), '0');
    HEDGE_CHECK(write_file(format("{0}/{1}-{2}.xml", arguments.value("output"),
                                  is_invalid ? "invalid" : "sample", number),
                           *document));
  }
  if (is_random && !is_invalid && derived.empty() && arguments.has("output")) {
    HEDGE_CHECK(console.print(format("the samples use {0} of {1} element definitions\n",
                                     sampler.covered(), sampler.coverable())));
  }
  return Exit::success;
}

}  // namespace

Command sample_command() {
  return {"sample",
          "SCHEMA...",
          "Write valid documents for a schema, or near misses",
          "Without options it prints the smallest valid document. Each document has been\n"
          "through the schema's validator.\n\n"
          "Examples:\n"
          "  hedgec sample order.xsd\n"
          "  hedgec sample order.xsd --root=order --count=100 --seed=7 -o good\n"
          "  hedgec sample order.xsd --invalid --count=100 -o bad\n",
          {{"Options", sample_options}, schema_option_group()},
          sample};
}

}  // namespace hedge::compiler
