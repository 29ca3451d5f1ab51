// The elements of a rule set's files: included where they are named, and checked against what the
// standard allows in each place.
#pragma once

#include <cstddef>
#include <map>
#include <string_view>
#include <vector>

#include "compiler/frontend/schematron/rule_set.h"
#include "compiler/frontend/xslt/reader.h"

namespace hedge::compiler::schematron {

using xslt::token_of;
using xslt::xsl_namespace;

inline constexpr std::string_view old_namespace = "http://www.ascc.net/xml/schematron";  // of 1.5

bool is_schematron(XmlElement element, std::string_view local);

class Elements {
 public:
  Elements(Sources& sources, std::vector<std::unique_ptr<XmlDocument>>& documents)
      : sources_(sources), documents_(documents) {}

  llvm::Expected<XmlElement> root_of(FileId file);
  // What the element's href names: the root of a file, or with "#id" an element in it.
  llvm::Expected<XmlElement> follow(XmlElement reference);
  // Those in the namespaces of Schematron and XSLT, with includes replaced.
  llvm::Expected<std::vector<XmlElement>> children(XmlElement parent);
  // The same for elements that stand in a grammar as if they were the children of a schema.
  llvm::Expected<std::vector<XmlElement>> members_of_schema(
      const std::vector<XmlElement>& elements);

  // Its attributes: those that it must have, and those that are not supported.
  llvm::Error check(XmlElement element);

 private:
  llvm::Error add(XmlElement element, std::string_view parent, std::size_t depth,
                  std::vector<XmlElement>& list);

  Sources& sources_;
  std::vector<std::unique_ptr<XmlDocument>>& documents_;
  std::map<FileId, XmlElement> roots_;
  std::vector<XmlElement> open_includes_;
  std::size_t copies_ = 0;
};

}  // namespace hedge::compiler::schematron
