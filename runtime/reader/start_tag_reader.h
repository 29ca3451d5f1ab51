// Reads a start tag in two steps. The first only scans to the tag's end, so that a tag that is cut
// can simply be read again. The second normalizes values, applies the DTD and resolves namespaces.
#pragma once

#include <cstdint>
#include <span>

#include "runtime/reader/dtd_effects.h"
#include "runtime/reader/events.h"
#include "runtime/reader/open_elements.h"
#include "runtime/reader/scanner/scanner.h"
#include "runtime/reader/text/arena.h"
#include "runtime/reader/text/name_index.h"
#include "runtime/support/buffer.h"

namespace hedge {

class StartTagReader {
 public:
  StartTagReader(Handler& handler, Scanner& scanner, OpenElements& elements, DtdEffects& effects)
      : handler_(handler), scanner_(scanner), elements_(elements), dtd_effects_(effects) {}

  // Reads as the scanner's functions do, opens the element and tells the handler. An empty-element
  // tag is one that ends in `/>`, and closing it is left to the caller.
  const char* read(const char* p);
  // See Reader::reread_start_tag.
  const StartTag* reread(const char* p);

 private:
  const char* scan_tag(const char* p);
  const char* read_qualified_name(const char* p, QualifiedName& name, const char* what);
  [[gnu::cold]] const char* refuse_second_bracket(const char* p, const char* what);
  const char* read_attribute(const char* p);
  [[gnu::cold]] void begin_root();
  bool complete_tag();
  bool complete_attributes();
  bool normalize_values();
  bool bind_prefixes();
  bool bind(const Attribute& binding);
  bool resolve_name(QualifiedName& name, std::uint64_t offset) {
    return elements_.resolve(name) || refuse_prefix(name, offset);
  }
  [[gnu::cold]] bool refuse_prefix(const QualifiedName& name, std::uint64_t offset);
  bool check_unique(std::span<const Attribute> attributes);
  [[gnu::cold]] bool refuse_duplicate(const Attribute& first, const Attribute& second);

  Cursor& cursor() { return scanner_.cursor(); }
  Faults& faults() { return scanner_.faults(); }

  Handler& handler_;
  Scanner& scanner_;
  OpenElements& elements_;
  DtdEffects& dtd_effects_;
  StartTag tag_ = {};
  Buffer<Attribute> attributes_;
  Buffer<Attribute> tag_bindings_;
  Buffer<std::uint32_t> unnormalized_;  // indices of attributes
  Buffer<char> value_;
  Arena values_;
  NameIndex attribute_index_;
};

}  // namespace hedge
