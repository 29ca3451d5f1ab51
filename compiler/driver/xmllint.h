// `hedgec --noout --schema a.xsd b.xml`: xmllint's command line, said in our words.
#pragma once

#include <llvm/Support/Error.h>

#include <span>
#include <string>
#include <vector>

namespace hedge::compiler {

// The words for `hedgec validate`. Our own options pass through, and those of xmllint's that ask
// for more than validation are errors.
llvm::Expected<std::vector<std::string>> translate_xmllint(std::span<const std::string> words);

}  // namespace hedge::compiler
