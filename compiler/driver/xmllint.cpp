#include "compiler/driver/xmllint.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringRef.h>

#include <algorithm>

#include "compiler/driver/console.h"

namespace hedge::compiler {
namespace {

constexpr llvm::StringRef schema_keys[] = {"schema", "relaxng", "dtdvalid", "schematron"};

// What they ask for is always so, or makes no difference to a verdict.
constexpr llvm::StringRef idle_options[] = {"noout",    "nonet",   "noent",   "stream",
                                            "sax",      "loaddtd", "dtdattr", "nocdata",
                                            "noblanks", "push",    "memory",  "catalogs"};

constexpr llvm::StringRef foreign_options[] = {"xpath",  "c14n",    "exc-c14n", "c14n11", "html",
                                               "shell",  "recover", "encode",   "debug",  "pattern",
                                               "output", "pretty",  "format",   "path"};

constexpr const char* huge_limits[] = {"--max-depth=1G", "--max-attributes=1G",
                                       "--max-token-size=1G"};

// xmllint's --format indents a document.
bool is_our_format(std::span<const std::string> words) {
  cli::Text problem;
  const auto format = std::ranges::find(cli::validation_options(), "format", &Option::name);
  return words.size() > 1 && words[0] == "--format" && cli::check_value(*format, words[1], problem);
}

}  // namespace

llvm::Expected<std::vector<std::string>> translate_xmllint(std::span<const std::string> words) {
  std::vector<std::string> ours;
  bool validates = false;
  bool is_for_xmllint = false;
  for (; !words.empty() && words.front() != "--"; words = words.subspan(1)) {
    const llvm::StringRef word = words.front();
    // xmllint takes one dash or two.
    const llvm::StringRef name = word.starts_with("-") ? word.ltrim('-') : "";
    const llvm::StringRef key = name.split('=').first;
    if (llvm::is_contained(schema_keys, key) || word.starts_with("-s")) {
      if (llvm::is_contained(idle_options, name)) continue;
      const bool is_long = llvm::is_contained(schema_keys, key);
      ours.push_back(is_long ? "--schema" + name.drop_front(key.size()).str() : word.str());
      validates = true;
    } else if (name == "valid" || name == "postvalid") {
      validates = true;
    } else if (name == "huge") {
      ours.insert(ours.begin(), std::begin(huge_limits), std::end(huge_limits));
      is_for_xmllint = true;
    } else if (name == "xinclude" || name == "noxincludenode" || name == "nofixup-base-uris") {
      // Each of these turns XInclude on in xmllint, which never adds xml:lang.
      ours.insert(ours.end(), {"--xinclude", "--nofixup-language"});
      if (name == "nofixup-base-uris") ours.emplace_back("--nofixup-base-uris");
    } else if (name == "nowarning") {
      ours.emplace_back("--no-warnings");
      is_for_xmllint = true;
    } else if (name == "timing") {
      ours.emplace_back("--stats");
      is_for_xmllint = true;
    } else if (llvm::is_contained(foreign_options, name) && !is_our_format(words)) {
      return usage_error(
          compiler::format("xmllint's '{0}' has no counterpart: hedgec only validates", word));
    } else if (llvm::is_contained(idle_options, name)) {
      is_for_xmllint = true;
    } else {
      ours.push_back(word.str());
    }
  }
  ours.insert(ours.end(), words.begin(), words.end());
  // With our own options alone, a check of well-formedness would pass for validation.
  if (is_for_xmllint && !validates) ours.insert(ours.begin(), "--well-formed");
  return ours;
}

}  // namespace hedge::compiler
