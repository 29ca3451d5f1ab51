// The DTDs of a document: its own, which its DOCTYPE declares, and the one that is the schema.
// Each is parsed once and then found in a cache.
#pragma once

#include <string_view>

#include "runtime/reader/dtd/dtd.h"
#include "runtime/reader/dtd/dtd_parser.h"
#include "runtime/reader/scanner/scanner.h"
#include "runtime/support/buffer.h"

namespace hedge {

class Doctype {
 public:
  explicit Doctype(Scanner& scanner)
      : scanner_(scanner),
        cursor_(scanner.cursor()),
        faults_(scanner.faults()),
        entities_(scanner.entities()),
        parser_(scanner) {}
  void reset();

  // Before the document, if the options give a DTD as the schema.
  void load_schema();
  // From after `<!DOCTYPE`, as the scanner's functions read.
  const char* read(const char* p);
  // In place of a document. Null after a fault that stops the reading.
  Dtd* parse_file(std::string_view path, std::string_view bytes, bool checks_validity);

  // Null if there is none.
  Dtd* own() const { return own_; }
  Dtd* schema() const { return schema_; }
  // Whether the document is validated against this DTD, which may be null.
  bool is_schema(const Dtd* dtd) const;
  std::string_view root_name() const { return root_name_.view(); }
  bool names_external_subset() const { return names_external_subset_; }

 private:
  void use(Dtd* own, Dtd* schema);
  bool reads_external_subset() const;
  bool make_key(std::string_view internal_subset, const Entity& external_subset);
  bool parse(const char* subset, Entity& external_subset);
  void warn_of_changed_rules();

  Scanner& scanner_;
  Cursor& cursor_;
  Faults& faults_;
  Entities& entities_;
  DtdParser parser_;
  DtdCache cache_;
  Dtd* own_ = nullptr;
  Dtd* schema_ = nullptr;
  Buffer<char> key_;
  Buffer<char> subset_path_;
  Buffer<char> root_name_;
  bool names_external_subset_ = false;
};

}  // namespace hedge
