// What declarations do to a document's content: they add defaults and collapse spaces, and a
// standalone document may not rely on those that are outside it. Where there are two DTDs, the
// document's own declarations come first, as an internal subset's do.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/reader/dtd/doctype.h"
#include "runtime/reader/events.h"
#include "runtime/reader/scanner/scanner.h"
#include "runtime/reader/text/arena.h"
#include "runtime/support/buffer.h"

namespace hedge {

// So many bytes of one tag's defaults, names and values, do not count towards the limit on
// expansion. Generated code counts nothing, and so takes only elements whose defaults are within
// this.
inline constexpr std::size_t uncounted_default_bytes = 256;

class DtdEffects {
 public:
  DtdEffects(Scanner& scanner, const Doctype& doctype)
      : scanner_(scanner),
        cursor_(scanner.cursor()),
        faults_(scanner.faults()),
        doctype_(doctype) {}

  // Decides what is to be done for this document. The rest may be called only after it.
  void begin_root(std::string_view name);

  bool changes_tags() const { return changes_tags_; }
  // Changed values are kept in `values`. False after a fault that stops the reading.
  bool apply(std::string_view element_name, Buffer<Attribute>& attributes, Arena& values);

  bool checks_white_space() const { return checks_white_space_; }
  void check_white_space(std::string_view element_name, std::string_view text, const char* at);

  // Whether there is work here that the schema, and so generated code, does not know of.
  bool forbids_skimming() const { return forbids_skimming_; }

 private:
  bool apply_dtd(Dtd& dtd, std::string_view element_name, Buffer<Attribute>& attributes,
                 Arena& values);
  bool normalize_tokens(Attribute& attribute, const AttributeDeclaration& declaration,
                        bool is_schema, Arena& values);
  bool add_default(const AttributeDeclaration& declaration, bool is_schema,
                   Buffer<Attribute>& attributes);

  Scanner& scanner_;
  Cursor& cursor_;
  Faults& faults_;
  const Doctype& doctype_;
  bool changes_tags_ = false;
  bool checks_standalone_ = false;
  bool checks_white_space_ = false;
  bool forbids_skimming_ = false;
  std::uint64_t tag_number_ = 0;
  std::size_t uncounted_left_ = 0;  // for the current tag
};

}  // namespace hedge
