// Composing: follows includes, imports, redefinitions and overrides, and finds the one node that
// defines each global name. A file is read once, and makes one document for each namespace that it
// is taken into and each way in which it is overridden. Tests: test/xsd/compose.test,
// test/xsd11/override.test.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <memory>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "compiler/frontend/xsd/syntax/syntax.h"
#include "compiler/grammar/grammar.h"

namespace hedge::compiler::xsd {

struct Document {
  const Node* schema;
  NamespaceId target;
  bool is_chameleon;  // has no namespace but that of the document that includes it
  std::vector<NamespaceId> imports = {};
  std::vector<const Document*> parts = {};  // those that it includes or redefines
  // The `import` that led to it or to the document that includes it, if one did.
  const Node* imported_by = nullptr;
};

enum class SymbolSpace : std::uint8_t {
  type,
  element,
  attribute,
  group,
  attribute_group,
  notation,
};

std::string_view describe(SymbolSpace space);

struct Global {
  SymbolSpace space;
  NameId name;
  const Node* node;
  const Document* document;
  const Global* original = nullptr;  // what this redefines
  // An overriding node takes the place of another in `document`, whose defaults apply to it. Its
  // names mean what they do where it is written.
  const Document* written_in = document;
};

// A document that was named and could not be read.
struct MissingDocument {
  NamespaceId target;
  Diagnostic why;
};

struct Composition {
  const Global* find(SymbolSpace space, NameId name) const;

  struct File {
    std::unique_ptr<XmlDocument> xml;
    Node schema;
  };
  XsdVersion version = XsdVersion::v1_0;
  std::deque<File> files;
  std::deque<Document> documents;
  std::deque<Global> globals;  // with those that have been redefined
  std::array<std::unordered_map<NameId, const Global*>, 6> by_name;  // by SymbolSpace
  std::vector<MissingDocument> missing;
};

Composition compose(Sources& sources, std::span<const FileId> files, Dialect dialect,
                    Grammar& grammar, Errors& errors);

}  // namespace hedge::compiler::xsd
