// Runs a stylesheet on documents, for `hedgec transform`.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <string_view>

#include "compiler/frontend/xslt/stylesheet.h"

namespace hedge::compiler::xslt {

struct Transformed {
  enum class Status : std::uint8_t { done, malformed, failed, limit };
  Status status;
  // The result as xsl:output asks for it, in UTF-8. Or why there is none.
  std::string text;
  Position position = {};  // where the document is malformed
};

// It belongs to one thread.
class Transformer {
 public:
  // `parameters` give strings to the stylesheet's parameters.
  static llvm::Expected<std::unique_ptr<Transformer>> create(
      Sources& sources, const Stylesheet& stylesheet,
      const std::map<std::string, std::string>& parameters = {});
  virtual ~Transformer() = default;

  virtual Transformed run(std::string_view document, const std::string& path = {}) = 0;
};

}  // namespace hedge::compiler::xslt
