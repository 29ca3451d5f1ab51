// RELAX NG, in the XML or the compact syntax, as a grammar.
#pragma once

#include <memory>

#include "compiler/grammar/grammar.h"
#include "compiler/source/sources.h"

namespace hedge::compiler {

struct RelaxNgOptions {
  bool id_checks = true;  // of the DTD compatibility specification
};

// A file's syntax follows from its content.
llvm::Expected<Grammar> read_relaxng(Sources& sources, FileId file, const RelaxNgOptions& options);

class XmlDocument;
// The annotation elements of a correct compact schema whose namespace is wanted, as the children of
// one root.
llvm::Expected<std::unique_ptr<XmlDocument>> read_compact_annotations(
    const Sources& sources, FileId file, bool (*is_wanted)(std::string_view uri));

}  // namespace hedge::compiler
