// The one parser of DTDs. A DOCTYPE is in memory as a whole, so unlike the reader it never waits
// for input. It checks the validity constraints on declarations too, where the DTD is the schema.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/reader/dtd/dtd.h"
#include "runtime/reader/scanner/scanner.h"

namespace hedge {

// Returns what follows the DOCTYPE that `p` is in, or null if that is not yet in the text. Where
// the DOCTYPE is malformed, what is returned lies beyond the fault.
const char* find_doctype_end(const char* p, const char* end);

// Each function returns false, or null, after a fault that stops the reading.
class DtdParser {
 public:
  explicit DtdParser(Scanner& scanner)
      : scanner_(scanner),
        cursor_(scanner.cursor()),
        faults_(scanner.faults()),
        entities_(scanner.entities()) {}

  // From after `<!DOCTYPE` to the `[` or the `>`. The texts last until the next call.
  const char* read_head(const char* p, std::string_view& root, Entity& external_subset);

  // The calls for one DTD, in order.
  void begin(Dtd& dtd, bool checks_validity, bool has_external_subset);
  // From after the `[` to after the `]`.
  const char* read_internal_subset(const char* p);
  [[nodiscard]] bool read_external_subset(Entity& subset);
  void skip_external_subset() { dtd_->entities_.note_partial(); }
  void end();

 private:
  using NameKind = Scanner::NameKind;
  // The nesting of a parameter entity that is referred to inside a declaration. Between
  // declarations it is 1 + the number of open conditional sections.
  static constexpr std::size_t inside_declaration = 0;

  struct Group {
    std::uint64_t entity_serial;
    std::uint32_t operands;
    char separator;
  };

  // Structure, in dtd_parser.cpp.
  bool read_declarations();
  bool read_markup();
  bool leave_between_declarations();
  bool open_section();
  bool skip_ignored_section(std::uint64_t entity_serial);
  bool close_section();
  bool enter_parameter_entity(std::size_t nesting);
  bool skip_space();
  bool require_space();
  bool take(std::string_view word);
  bool take_keyword(std::string_view word);
  bool read_name(NameKind kind, const char* what, std::string_view& name);
  bool expected(const char* what);
  bool ignores_declarations() const {
    return dtd_->entities_.is_partial() && !scanner_.info().standalone;
  }
  bool is_outside() const { return cursor_.in_entity(); }
  void check_nesting(std::uint64_t entity_serial, const char* what);
  template <class... Parts>
  void report_invalid(const Place& place, Parts... parts) {
    if (checks_validity_) faults_.report(Severity::invalid, "bad-dtd", place, Message(parts...));
  }

  // Elements and attributes, in parse_elements.cpp.
  bool read_element(const Place& place);
  bool read_content(ElementType& element);
  bool read_mixed(std::uint64_t entity_serial, const ElementType& element);
  bool read_children(std::uint64_t entity_serial);
  bool add_particle(Particle particle);
  bool read_attribute_list();
  bool read_attribute(ElementType& element);
  bool read_attribute_type(AttributeDeclaration& attribute);
  bool read_tokens(AttributeDeclaration& attribute);
  bool read_default(AttributeDeclaration& attribute);
  void check_attribute(const ElementType& element, const AttributeDeclaration& attribute);
  template <class Names>
  bool add_listed_name(std::string_view name, const Place& place, Names name_at);

  // Entities and notations, in parse_entities.cpp.
  bool read_entity(const Place& place);
  bool read_entity_value(Entity& entity);
  bool read_value_reference();
  bool read_external_id(Entity& entity, bool needs_system_id);
  bool read_literal(std::string_view& text);
  bool read_public_id(Entity& entity);
  bool read_notation(const Place& place);
  void check_notations();

  Scanner& scanner_;
  Cursor& cursor_;
  Faults& faults_;
  Entities& entities_;
  Dtd* dtd_ = nullptr;
  const char* p_ = nullptr;
  bool in_subset_ = false;
  bool checks_validity_ = false;
  bool saw_file_text_ = false;      // in this declaration
  Buffer<std::uint64_t> sections_;  // the entities in which the open conditional sections began
  Buffer<Group> groups_;
  NameIndex listed_;  // the names so far of an enumeration or of mixed content
  Buffer<char> value_;
  Buffer<char> public_id_;
  Buffer<char> subset_public_id_;
};

}  // namespace hedge
