#include "compiler/frontend/dtd/write_declarations.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/raw_ostream.h>

#include <algorithm>

#include "runtime/support/characters.h"
#include "runtime/support/uri.h"
#include "runtime/support/utf8.h"

namespace hedge::compiler {
namespace {

// Serves for an entity's replacement text and for an attribute's normalized value.
void write_literal(llvm::raw_ostream& out, std::string_view text) {
  out << " \"";
  while (!text.empty()) {
    const auto [code, size] = decode_utf8(text);
    const bool differs_in_version_1_1 = (code >= 0x7f && code <= 0x9f) || code == 0x2028;
    if (code < ' ' || differs_in_version_1_1 || llvm::StringRef("&%<\"").contains(text[0])) {
      out << "&#" << static_cast<unsigned>(code) << ';';
    } else {
      out << text.substr(0, size);
    }
    text.remove_prefix(std::max(size, 1U));
  }
  out << '"';
}

// The validator may run anywhere, so a local file is named by its absolute path.
void write_system_id(llvm::raw_ostream& out, const Entity& entity) {
  Buffer<char> path;
  const bool is_local =
      !is_remote(entity.system_id) && resolve_reference(entity.system_id, entity.base, path);
  llvm::SmallString<256> id(is_local ? path.view() : entity.system_id);
  if (is_local) (void)llvm::sys::fs::make_absolute(id);
  out << " \"";
  for (const char c : id) {
    if (c == '"' || (is_local && (c == '%' || !llvm::isPrint(c)))) {
      out << '%' << llvm::toHex(llvm::StringRef(&c, 1));
    } else {
      out << c;
    }
  }
  out << '"';
}

void write_entity(llvm::raw_ostream& out, const Entity& entity) {
  out << "<!ENTITY " << entity.name;
  if (!entity.is_external) {
    write_literal(out, entity.text);
  } else if (!entity.notation.empty()) {
    out << " SYSTEM \"\" NDATA " << entity.notation;
  } else {
    out << " PUBLIC \"" << entity.public_id << '"';
    write_system_id(out, entity);
  }
  out << ">\n";
}

void write_attribute(llvm::raw_ostream& out, const Dtd& dtd,
                     const AttributeDeclaration& attribute) {
  out << ' ' << attribute.name << ' ' << attribute_type_names[static_cast<int>(attribute.type)];
  if (attribute.tokens.count != 0) {
    out << " (";
    llvm::ListSeparator bar("|");
    for (const std::string_view token : dtd.tokens(attribute)) out << bar << token;
    out << ')';
  }
  constexpr const char* presences[] = {" #IMPLIED", " #REQUIRED", "", " #FIXED"};
  out << presences[static_cast<int>(attribute.presence)];
  if (attribute.has_default()) write_literal(out, attribute.value);
}

bool needs_version_1_1(const Dtd& dtd) {
  const auto has_control = [](std::string_view text) {
    return std::ranges::any_of(text, [](char c) { return c > 0 && c < ' ' && !is_space(c); });
  };
  return std::ranges::any_of(dtd.entities(), has_control, &Entity::text) ||
         std::ranges::any_of(dtd.attributes(), has_control, &AttributeDeclaration::value);
}

}  // namespace

std::string write_declarations(const Dtd& dtd) {
  std::string text = needs_version_1_1(dtd) ? "<?xml version='1.1' encoding='UTF-8'?>\n" : "\n";
  llvm::raw_string_ostream out(text);
  for (const Entity* entity : dtd.entities()) {
    if (!entity->is_parameter) write_entity(out, *entity);
  }
  // For standalone="yes", the reader asks which elements hold only children, but not which ones.
  for (const ElementType& element : dtd.elements()) {
    if (element.content == ElementType::Content::children) {
      out << "<!ELEMENT " << element.name << " (_)>\n";
    }
  }
  const auto attributes = dtd.attributes();
  for (std::size_t i = 0; i < attributes.size();) {
    const std::uint32_t element = attributes[i].element;
    out << "<!ATTLIST " << dtd.elements()[element].name;
    for (; i < attributes.size() && attributes[i].element == element; ++i) {
      write_attribute(out, dtd, attributes[i]);
    }
    out << ">\n";
  }
  return text;
}

}  // namespace hedge::compiler
