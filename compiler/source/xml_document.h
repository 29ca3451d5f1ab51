// A schema file as a tree. Our own reader checks and decodes the bytes and applies the internal
// subset; pugixml holds the result. Comments and processing instructions are dropped.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/source/sources.h"

namespace hedge::compiler {

struct XmlAttribute {
  std::string_view uri;
  std::string_view local;
  std::string_view value;
  Location location;
};

struct XmlTree;

// A small handle. It and its texts last as long as the document.
class XmlElement {
 public:
  std::string_view uri() const;
  std::string_view local() const;
  Location location() const;

  std::optional<XmlElement> parent() const;
  std::vector<XmlElement> children() const;
  // The text directly inside, joined.
  std::string text() const;

  // Without the namespace declarations.
  std::vector<XmlAttribute> attributes() const;
  std::optional<std::string_view> attribute(std::string_view local,
                                            std::string_view uri = {}) const;

  // The empty prefix and `xml` are always bound.
  std::optional<std::string_view> resolve_prefix(std::string_view prefix) const;
  // Every prefix in scope, with its namespace.
  std::map<std::string, std::string> bindings() const;

  bool operator==(const XmlElement&) const = default;

 private:
  friend class XmlDocument;
  XmlElement(const XmlTree* tree, std::uint32_t number) : tree_(tree), number_(number) {}

  const XmlTree* tree_;
  std::uint32_t number_;  // in document order
};

class XmlDocument {
 public:
  explicit XmlDocument(std::unique_ptr<XmlTree> tree);
  ~XmlDocument();

  XmlElement root() const;

 private:
  std::unique_ptr<XmlTree> tree_;
};

// Picks the elements whose content must be well-formed, but is left out of the tree.
using SkipsContent = bool (*)(std::string_view uri, std::string_view local);

llvm::Expected<std::unique_ptr<XmlDocument>> read_xml(const Sources& sources, FileId file,
                                                      SkipsContent skips_content = nullptr);

}  // namespace hedge::compiler
