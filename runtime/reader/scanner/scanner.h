// The productions that documents and DTDs share, and the parts that both are read with: the
// cursor, the faults and the entities.
//
// A function that takes a pointer into the current text returns one past what it read. It returns
// null if it cannot go on: after a fault, or at the end of a text that is not yet complete.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/reader/encoding/declaration.h"
#include "runtime/reader/scanner/cursor.h"
#include "runtime/reader/scanner/document_info.h"
#include "runtime/reader/scanner/entities.h"
#include "runtime/reader/scanner/faults.h"

namespace hedge {

struct Reference {
  std::string_view name;   // empty for a character reference
  char32_t character = 0;  // also of a predefined entity
};

class Scanner {
 public:
  enum class NameKind : std::uint8_t { any, qualified, without_colon };

  explicit Scanner(FaultSink& sink)
      : cursor_(info_), faults_(sink, cursor_, info_), entities_(cursor_, faults_, info_) {}
  void reset(const ReaderOptions& options);

  Cursor& cursor() { return cursor_; }
  const Cursor& cursor() const { return cursor_; }
  Faults& faults() { return faults_; }
  const Faults& faults() const { return faults_; }
  Entities& entities() { return entities_; }
  const Entities& entities() const { return entities_; }

  const DocumentInfo& info() const { return info_; }
  const ReaderOptions& options() const { return info_.options; }
  void set_options(const ReaderOptions& options) { info_.options = options; }
  [[nodiscard]] bool set_base(std::string_view path);
  void set_declaration(std::string_view encoding, const Declaration& declaration);
  // There is no document, only a DTD that the user gave, and all its modules are read.
  void expect_dtd_file();

  // As in Faults, but quicker: this is asked for every tag.
  bool within_token_limit(const char* token_end) {
    return cursor_.is_token_within(token_end, info_.options.max_token_size) ||
           faults_.report_token_limit();
  }

  const char* read_name(const char* p, NameKind kind, const char* what);
  const char* read_reference(const char* p, Reference& reference);
  // `p` is at the opening quote.
  const char* skip_attribute_value(const char* p);
  // Replaces references and white space in a value that has been skipped.
  [[nodiscard]] bool normalize_value(std::string_view written, Buffer<char>& value);
  // From `<?` to the space or the `?>` after the target.
  const char* read_instruction_target(const char* p);
  // These start inside the construct. If they wait, `p` is where to go on.
  const char* skip_comment(const char*& p);
  const char* skip_instruction(const char*& p);

 private:
  const char* read_character_reference(const char* p, char32_t& character);
  const char* append_reference(const char* p, Buffer<char>& value);

  DocumentInfo info_;
  Cursor cursor_;
  Faults faults_;
  Entities entities_;
};

}  // namespace hedge
