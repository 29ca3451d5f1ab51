#include "compiler/driver/analysis/analysis_options.h"

#include <llvm/ADT/StringExtras.h>

#include <algorithm>

#include "compiler/analysis/documents/derived_grammars.h"
#include "runtime/cli/text.h"

namespace hedge::compiler {
namespace {

bool has_namespace(const Grammar& grammar, const std::string& uri) {
  return grammar.names.find(uri, "") != foreign_name;
}

// A URI may hold '=' too, so the first part is the one that the schema knows.
llvm::Error add_renaming(const std::string& given, const Grammar& first, DiffOptions& options) {
  std::size_t sign = given.find('=');
  if (sign == std::string::npos)
    return usage_error(format("--map-namespace takes OLD=NEW, not '{0}'", given));
  const std::string shortest = given.substr(0, sign);
  while (sign != std::string::npos && !has_namespace(first, given.substr(0, sign)))
    sign = given.find('=', sign + 1);
  if (sign == std::string::npos)
    return usage_error(format("the first schema does not use the namespace '{0}'", shortest));
  const std::string to = given.substr(sign + 1);
  const bool is_taken =
      std::ranges::any_of(options.renamed, [&](const auto& entry) { return entry.second == to; });
  if (is_taken || !options.renamed.emplace(given.substr(0, sign), to).second) {
    return usage_error("--map-namespace must map each namespace to one of its own");
  }
  return llvm::Error::success();
}

}  // namespace

llvm::Expected<Grammar> rooted(const Arguments& arguments, Grammar grammar, bool may_lack_root) {
  if (!arguments.has("root")) return grammar;
  const auto& roots = arguments.values("root");
  for (const std::string& root : roots) {
    if (root.empty() || root.ends_with('}') ||
        root.starts_with('{') != (root.find('}') != std::string::npos)) {
      return usage_error(format("--root takes local or {{uri}local, not '{0}'", root));
    }
    if (!may_lack_root && with_roots(grammar, {&root, 1}).start == not_allowed_pattern) {
      return failure(Exit::trouble, "'{0}' has no root element '{1}'", arguments.operands()[0],
                     root);
    }
  }
  return with_roots(std::move(grammar), roots);
}

llvm::Expected<Schema> load_rooted_schema(const Arguments& arguments,
                                          std::span<const std::string> paths,
                                          bool may_be_context_free) {
  HEDGE_TRY(Schema schema, load_schema(arguments, paths));
  if (schema.is_context_free() && !may_be_context_free) {
    return failure(Exit::trouble, "'{0}' is context-free, and only a regular schema will do here",
                   paths[0]);
  }
  HEDGE_TRY(schema.grammar, rooted(arguments, std::move(schema.grammar),
                                   paths.data() != arguments.operands().data()));
  return schema;
}

llvm::Expected<DiffOptions> comparison_options(const Arguments& arguments, const Grammar& first) {
  DiffOptions options{
      .universe = {!arguments.has("ignore-xsi-type"), !arguments.has("content-only")},
      .budget = arguments.number("budget", default_search_budget)};
  for (const std::string& given : arguments.values("map-namespace"))
    HEDGE_CHECK(add_renaming(given, first, options));
  return options;
}

std::string json_object(const std::function<void(llvm::json::OStream&)>& write) {
  std::string text;
  llvm::raw_string_ostream out(text);
  llvm::json::OStream json(out);
  json.object([&] { write(json); });
  return with_controls_escaped(text, "\\u{0:x-4}") + '\n';
}

std::string for_terminal(std::string_view text) {
  cli::Text safe;
  llvm::ListSeparator line_end("\n");
  for (const llvm::StringRef line : llvm::split(text, '\n')) {
    safe << std::string_view(llvm::StringRef(line_end)) << cli::ForTerminal{line};
  }
  return std::string(safe.view());
}

std::string json_text(const std::string& text) {
  return llvm::json::isUTF8(text) ? text : llvm::json::fixUTF8(text);
}

}  // namespace hedge::compiler
