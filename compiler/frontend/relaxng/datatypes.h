// The datatype libraries: RELAX NG's own, XSD's, and that of the DTD compatibility specification.
#pragma once

#include "compiler/frontend/relaxng/terms.h"

namespace hedge::compiler::relaxng {

// A `data` with its parameters, but without its exception.
llvm::Expected<Term> data_term(const Syntax& syntax, const Node& data, ValueTypes& values);

// `space` is the namespace of the value's prefix.
llvm::Expected<Term> value_term(const Node& value, const std::string& space, ValueTypes& values);

}  // namespace hedge::compiler::relaxng
