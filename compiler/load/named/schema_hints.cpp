#include "compiler/load/named/schema_hints.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/SmallVector.h>
#include <llvm/ADT/StringExtras.h>

#include <map>

#include "compiler/support/setting.h"
#include "runtime/support/utf8.h"

namespace hedge::compiler {
namespace {

constexpr std::string_view instance_namespace = "http://www.w3.org/2001/XMLSchema-instance";

constexpr llvm::StringRef known_namespaces[] = {"", "http://www.w3.org/2001/XMLSchema",
                                                "http://relaxng.org/ns/structure/1.0"};

std::optional<char32_t> character_for(llvm::StringRef reference) {
  static constexpr std::pair<llvm::StringRef, char> predefined[] = {
      {"amp", '&'}, {"lt", '<'}, {"gt", '>'}, {"quot", '"'}, {"apos", '\''}};
  for (const auto& [name, character] : predefined) {
    if (reference == name) return character;
  }
  std::uint32_t code = 0;
  if (!reference.consume_front("#")) return std::nullopt;
  const unsigned radix = reference.consume_front("x") ? 16 : 10;
  if (reference.getAsInteger(radix, code) || code == 0 || code > 0x10ffff) return std::nullopt;
  return code;
}

std::optional<std::string> replace_references(llvm::StringRef text) {
  std::string value;
  while (text.contains('&')) {
    const auto [before, after] = text.split('&');
    const auto [reference, rest] = after.split(';');
    const std::optional<char32_t> character = character_for(reference);
    if (!character || !after.contains(';')) return std::nullopt;
    char bytes[4];
    value.append(before).append(bytes, encode_utf8(*character, bytes));
    text = rest;
  }
  return value.append(text);
}

}  // namespace

std::optional<ModelInstruction> parse_model_instruction(std::string_view data) {
  std::map<llvm::StringRef, std::string> attributes;
  for (llvm::StringRef rest = llvm::StringRef(data).ltrim(); !rest.empty();) {
    const llvm::StringRef name = rest.split('=').first.rtrim();
    rest = rest.split('=').second.ltrim();
    if (!rest.starts_with("\"") && !rest.starts_with("'")) return std::nullopt;
    const std::size_t close = rest.find(rest.front(), 1);
    const std::optional<std::string> value = replace_references(rest.slice(1, close));
    if (close == llvm::StringRef::npos || !value) return std::nullopt;
    attributes[name] = *value;
    rest = rest.drop_front(close + 1).ltrim();
  }
  if (attributes["href"].empty()) return std::nullopt;
  ModelInstruction instruction{{attributes["href"]}, ""};
  const llvm::StringRef language = attributes["schematypens"];
  instruction.is_rule_set =
      language.contains("schematron") || (language.empty() && attributes["href"].ends_with(".sch"));
  instruction.phase = attributes["phase"];
  if (!attributes["group"].empty()) {
    instruction.why_unused = "it is in the group '" + attributes["group"] +
                             "', and only those in no group apply; " + setting("schema") +
                             " chooses a schema";
  } else if (!instruction.is_rule_set && !llvm::is_contained(known_namespaces, language)) {
    instruction.why_unused = language.str() + " is not supported";
  }
  return instruction;
}

SchemaLocations find_schema_locations(const StartTag& tag) {
  SchemaLocations found;
  for (const auto& attribute : tag.attributes) {
    if (attribute.name.uri != instance_namespace) continue;
    const llvm::StringRef value = llvm::StringRef(attribute.value).trim();
    if (attribute.name.local == "noNamespaceSchemaLocation" && !value.empty()) {
      found.hints.push_back({value.str()});
      found.offset = attribute.offset;
    } else if (attribute.name.local == "schemaLocation") {
      llvm::SmallVector<llvm::StringRef> words;
      llvm::SplitString(value, words);
      for (std::size_t i = 0; i + 1 < words.size(); i += 2) {
        found.hints.push_back({words[i + 1].str(), words[i].str()});
      }
      found.lacks_location = words.size() % 2 != 0;
      found.offset = attribute.offset;
    }
  }
  return found;
}

}  // namespace hedge::compiler
