// Reads a whole document into a tree, with no validation.
#pragma once

#include <string_view>

#include "runtime/reader/events.h"
#include "runtime/reader/scanner/options.h"
#include "runtime/support/fault.h"
#include "runtime/tree/tree.h"

namespace hedge::tree {

struct Source {
  std::string_view bytes;
  std::string_view path = {};  // where its external entities are looked for
  std::string_view uri = {};   // for document-uri() and base-uri()
  ReaderOptions options = {};
  // The bytes are the content of an element, whose children become those of the document.
  bool is_fragment = false;
};

class Builder;

// Starts an element, with its bindings and attributes. The DTD, which may be null, says which are
// IDs.
void add_start_tag(const StartTag& tag, const Dtd* dtd, Builder& builder);

// False after a fault that is worse than `invalid`. Only such faults go to the sink.
bool read_tree(const Source& source, const Vocabulary& vocabulary, Tree& tree, FaultSink& faults);

}  // namespace hedge::tree
