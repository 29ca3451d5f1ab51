#include "compiler/load/language.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringRef.h>

#include "compiler/source/xml_document.h"

namespace hedge::compiler {
namespace {

struct Suffix {
  llvm::StringRef text;
  Language language;
};

constexpr Suffix suffixes[] = {
    {".xsd", Language::xsd},        {".rng", Language::relaxng},   {".rnc", Language::relaxng},
    {".dtd", Language::dtd},        {".timbuk", Language::timbuk}, {".rtg", Language::rtg},
    {".cftg", Language::cftg},      {".cfg", Language::cfg},       {".pdta", Language::pdta},
    {".sch", Language::schematron},
};

const Suffix* find_suffix(llvm::StringRef path) {
  for (const Suffix& suffix : suffixes) {
    if (path.ends_with_insensitive(suffix.text)) return &suffix;
  }
  return nullptr;
}

// Skips white space, and the comments and processing instructions of all the languages.
llvm::StringRef first_token(llvm::StringRef text) {
  while (true) {
    text = text.ltrim();
    if (text.starts_with("<!--")) {
      text = text.drop_front(4).split("-->").second;
    } else if (text.starts_with("<?")) {
      text = text.split("?>").second;
    } else if (text.starts_with("#")) {
      text = text.split('\n').second;
    } else {
      return text;
    }
  }
}

llvm::Expected<Language> language_of_root(const Sources& sources, FileId file) {
  HEDGE_TRY(const auto document, read_xml(sources, file));
  const XmlElement root = document->root();
  if (root.uri() == "http://www.w3.org/2001/XMLSchema") return Language::xsd;
  if (root.uri() == "http://relaxng.org/ns/structure/1.0") return Language::relaxng;
  if (root.uri().find("schematron") != std::string_view::npos) return Language::schematron;
  return error_at(root.location(),
                  "this is not a schema: its root '{0}' is in the namespace of neither XSD nor "
                  "RELAX NG",
                  root.local());
}

// Only a tree grammar has arrows outside its comments and strings.
bool has_arrow(llvm::StringRef text) {
  return llvm::any_of(llvm::split(text, '\n'), [](llvm::StringRef line) {
    return line.take_front(line.find_first_of("#\"'")).contains("->");
  });
}

}  // namespace

bool has_schema_suffix(std::string_view path) { return find_suffix(path) != nullptr; }

llvm::Expected<Language> detect_language(const Sources& sources, FileId file) {
  if (sources[file].bytes.empty()) return error_at({file}, "the schema is empty");
  // What combine writes where RELAX NG falls short, whatever the file was to be called.
  if (sources[file].bytes.starts_with("rtg 1\n")) return Language::rtg;
  if (const Suffix* suffix = find_suffix(sources[file].path)) return suffix->language;
  if (llvm::StringRef(sources[file].path).ends_with_insensitive(".tt")) {
    return error_at({file}, "this is a transducer, and not a schema");
  }
  if (sources[file].bytes.starts_with("\x1f\x8b")) {
    return error_at({file}, "the schema is compressed; unpack it first");
  }
  HEDGE_TRY(const std::string text, read_text(sources, file));
  const llvm::StringRef start = first_token(text);
  if (start.empty()) return error_at({file}, "the schema is empty");
  if (start.starts_with("<!DOCTYPE")) return language_of_root(sources, file);
  if (start.starts_with("<!") || start.starts_with("%")) return Language::dtd;
  if (start.starts_with("<")) return language_of_root(sources, file);
  if (start.take_while(llvm::isAlnum) == "Ops") return Language::timbuk;
  if (start.starts_with("cftg ")) return Language::cftg;
  if (start.starts_with("pdta ")) return Language::pdta;
  if (start.starts_with("{")) {
    return error_at({file}, "this looks like JSON; hedgec reads XSD, RELAX NG and DTDs");
  }
  return has_arrow(start) ? Language::rtg : Language::relaxng;
}

std::string_view name_of(Language language) {
  constexpr std::string_view names[] = {"XSD",
                                        "RELAX NG",
                                        "a DTD",
                                        "a Timbuk automaton",
                                        "a regular tree grammar",
                                        "a context-free tree grammar",
                                        "a context-free grammar",
                                        "a pushdown tree automaton",
                                        "Schematron"};
  return names[static_cast<std::size_t>(language)];
}

}  // namespace hedge::compiler
