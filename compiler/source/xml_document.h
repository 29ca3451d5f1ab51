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
  std::string_view prefix = {};
};

struct XmlContent;
struct XmlTree;

// A small handle. It and its texts last as long as the document.
class XmlElement {
 public:
  std::string_view uri() const;
  std::string_view local() const;
  std::string_view prefix() const;
  Location location() const;

  std::optional<XmlElement> parent() const;
  std::vector<XmlElement> children() const;
  // The text directly inside, joined.
  std::string text() const;
  // The children and the texts between them.
  std::vector<XmlContent> content() const;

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

struct XmlContent {
  std::optional<XmlElement> element;
  std::string_view text;  // if it is no element
};

class XmlDocument {
 public:
  explicit XmlDocument(std::unique_ptr<XmlTree> tree);
  ~XmlDocument();

  XmlElement root() const;

 private:
  std::unique_ptr<XmlTree> tree_;
};

// Makes a tree, also of markup that is written in another syntax. Names come with their prefixes.
class XmlBuilder {
 public:
  XmlBuilder();
  ~XmlBuilder();

  void start(std::string_view uri, std::string_view name, Location location);
  // These two are for the element that has just started.
  void bind(std::string_view prefix, std::string_view uri);
  void add_attribute(std::string_view uri, std::string_view name, std::string_view value,
                     Location location);
  void add_text(std::string_view text) { text_ += text; }
  void end();
  std::unique_ptr<XmlDocument> finish();

 private:
  void end_text();
  std::string_view intern(std::string_view text);

  std::unique_ptr<XmlTree> tree_;
  std::vector<std::uint32_t> open_;
  std::string text_;
  std::string name_;
  std::string_view last_interned_;
};

// Picks the elements whose content must be well-formed, but is left out of the tree.
using SkipsContent = bool (*)(std::string_view uri, std::string_view local);

llvm::Expected<std::unique_ptr<XmlDocument>> read_xml(const Sources& sources, FileId file,
                                                      SkipsContent skips_content = nullptr);

}  // namespace hedge::compiler
