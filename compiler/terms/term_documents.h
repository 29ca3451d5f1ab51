// Terms as documents and as text. The term f(a, b) is the document <f><a/><b/></f>.
#pragma once

#include <cstdint>
#include <string>

#include "compiler/source/sources.h"
#include "compiler/terms/terms.h"

namespace hedge::compiler::terms {

// `none` if the document is well-formed, but has an attribute or text; `why_not` then says where.
llvm::Expected<TermId> read_term_document(const Sources& sources, FileId file, Terms& terms,
                                          Diagnostic& why_not);

enum class TermFormat : std::uint8_t { xml, term, yield };

// A tree of symbols, on one line without its end. It is a limit error if that is too large.
llvm::Expected<std::string> write_term(const Terms& terms, TermId tree, TermFormat form);

}  // namespace hedge::compiler::terms
