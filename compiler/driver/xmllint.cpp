#include "compiler/driver/xmllint.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringRef.h>

#include <algorithm>

#include "compiler/driver/console.h"
#include "compiler/source/uri.h"

namespace hedge::compiler {
namespace {

constexpr llvm::StringRef schema_keys[] = {"schema", "relaxng", "dtdvalid", "dtdvalidfpi",
                                           "schematron"};

// What they ask for is always so, or makes no difference to a verdict.
constexpr llvm::StringRef idle_options[] = {
    "noout",   "nonet",    "noent",     "stream",   "sax",     "sax1", "walker",
    "loaddtd", "dtdattr",  "nocdata",   "noblanks", "nsclean", "push", "pushsmall",
    "memory",  "catalogs", "nocompact", "copy",     "pedantic"};

constexpr llvm::StringRef foreign_options[] = {
    "xpath",  "c14n",  "exc-c14n", "c14n11",   "html",    "htmlout", "shell",      "recover",
    "encode", "noenc", "debug",    "debugent", "pattern", "output",  "o",          "pretty",
    "format", "path",  "dropdtd",  "oldxml10", "maxmem",  "repeat",  "load-trace", "compress"};

// xmllint's options, and ours in their place.
constexpr std::pair<llvm::StringRef, const char*> renamed_options[] = {
    {"huge", "--max-depth=1G"}, {"huge", "--max-attributes=1G"}, {"huge", "--max-token-size=1G"},
    {"timing", "--stats"},      {"nocatalogs", "--no-catalogs"}, {"nowarning", "--no-warnings"},
};

// xmllint's --format indents a document.
bool is_our_format(std::span<const std::string> words) {
  cli::Text problem;
  const auto format = std::ranges::find(cli::validation_options(), "format", &Option::name);
  return words.size() > 1 && words[0] == "--format" && cli::check_value(*format, words[1], problem);
}

// RFC 3151's form of a public identifier, by which a catalog finds the file.
std::string urn_for(llvm::StringRef public_id) {
  std::string urn = "urn:publicid:";
  for (const char c : public_id) urn += format("%{0:X-2}", static_cast<unsigned char>(c));
  return urn;
}

class XmllintTranslator {
 public:
  llvm::Expected<std::vector<std::string>> translate(std::span<const std::string> words) && {
    for (rest_ = words; !rest_.empty() && rest_.front() != "--"; rest_ = rest_.subspan(1)) {
      HEDGE_CHECK(take(rest_.front()));
    }
    // xmllint's --quiet hides only the word of success, which we never say.
    if (is_quiet_ && !is_for_xmllint_) options_.emplace_back("--quiet");
    if (wants_own_schema_ && has_schema_) options_.emplace_back("--also-named");
    // With our own options alone, a check of well-formedness would pass for validation.
    if (is_for_xmllint_ && !has_schema_ && !wants_own_schema_) {
      options_.emplace_back("--well-formed");
    }
    llvm::append_range(options_, others_);
    llvm::append_range(options_, rest_);
    return std::move(options_);
  }

 private:
  llvm::Error take(llvm::StringRef word) {
    // xmllint takes one dash or two.
    const llvm::StringRef name = word.starts_with("-") ? word.ltrim('-') : "";
    if (llvm::is_contained(schema_keys, name.split('=').first)) return take_schema(word, name);
    if (llvm::is_contained(foreign_options, name) && !is_our_format(rest_)) {
      return usage_error(format("xmllint's '{0}' has no counterpart: hedgec only validates", word));
    }
    if (name == "quiet") {
      is_quiet_ = true;
    } else if (name == "valid" || name == "postvalid") {
      is_for_xmllint_ = wants_own_schema_ = true;
    } else if (name == "xinclude" || name == "noxincludenode" || name == "nofixup-base-uris") {
      // Each of these turns XInclude on in xmllint, which never adds xml:lang.
      options_.insert(options_.end(), {"--xinclude", "--nofixup-language"});
      if (name == "nofixup-base-uris") options_.emplace_back("--nofixup-base-uris");
    } else if (llvm::is_contained(idle_options, name) || take_renamed(name)) {
      is_for_xmllint_ = true;
    } else {
      has_schema_ |= word.starts_with("-s");
      const bool is_file_url = word.starts_with_insensitive("file:/") && !is_remote(word);
      others_.push_back(is_file_url ? local_path(word, "") : word.str());
    }
    return llvm::Error::success();
  }

  bool take_renamed(llvm::StringRef name) {
    const std::size_t count = options_.size();
    for (const auto& [theirs, ours] : renamed_options) {
      if (name == theirs) options_.emplace_back(ours);
    }
    return options_.size() != count;
  }

  // A DTD, an XSD and a RELAX NG grammar do not join into one schema, so each judges on its own.
  llvm::Error take_schema(llvm::StringRef word, llvm::StringRef name) {
    auto [key, value] = name.split('=');
    if (!name.contains('=')) {
      if (rest_.size() < 2) return usage_error(format("{0} needs a value", word));
      rest_ = rest_.subspan(1);
      value = rest_.front();
    }
    if (first_grammar_key_.empty() && key != "schematron") first_grammar_key_ = key;
    const bool joins = key == first_grammar_key_ || key == "schematron";
    options_.emplace_back(joins ? "--schema" : "--also-schema");
    options_.push_back(key == "dtdvalidfpi" ? urn_for(value) : value.str());
    has_schema_ = true;
    // xmllint has no --schema=S.
    is_for_xmllint_ |= !name.starts_with("schema=");
    return llvm::Error::success();
  }

  std::span<const std::string> rest_;
  std::vector<std::string> options_;  // they come first, so that the user's own override them
  std::vector<std::string> others_;
  llvm::StringRef first_grammar_key_;
  bool is_for_xmllint_ = false;
  bool is_quiet_ = false;
  bool has_schema_ = false;
  bool wants_own_schema_ = false;
};

}  // namespace

llvm::Expected<std::vector<std::string>> translate_xmllint(std::span<const std::string> words) {
  return XmllintTranslator().translate(words);
}

}  // namespace hedge::compiler
