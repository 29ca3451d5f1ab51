// The grammar of a document, as a machine that reads as far as the input goes and then waits.
// Text, CDATA sections, comments and processing instructions are read in pieces, and take no
// memory. Any other token that the end of the input cuts is left to be read again.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "runtime/reader/dtd/doctype.h"
#include "runtime/reader/dtd_effects.h"
#include "runtime/reader/events.h"
#include "runtime/reader/open_elements.h"
#include "runtime/reader/scanner/scanner.h"
#include "runtime/reader/start_tag_reader.h"
#include "runtime/support/buffer.h"

namespace hedge {

class DocumentParser {
 public:
  DocumentParser(Handler& handler, Scanner& scanner, OpenElements& elements, Doctype& doctype)
      : handler_(handler),
        scanner_(scanner),
        elements_(elements),
        doctype_(doctype),
        dtd_effects_(scanner, doctype),
        start_tags_(handler, scanner, elements, dtd_effects_) {}

  // Starts a document, whose XML declaration has been parsed already and has this size.
  void begin(std::size_t declaration_size);
  // Reads on from the cursor.
  void run();
  // After the last run() of a complete document.
  void check_end();
  void allow_skimming(bool allow) { skimming_allowed_ = allow; }
  void keep_comments(bool keep) { keeps_comments_ = keep; }
  bool applies_declarations() const { return dtd_effects_.changes_tags(); }
  const StartTag* reread_start_tag(const char* p) { return start_tags_.reread(p); }

 private:
  // What the cursor is in.
  enum class Mode : std::uint8_t {
    declaration,
    outside_root,
    content,
    comment,
    instruction,
    cdata
  };

  // Those that take a pointer work as the scanner's do. The others read on from the cursor and
  // move it, and return false if they cannot go on.

  // Before and after the root, in parse_prolog.cpp.
  bool skip_declaration();
  bool read_outside_root();
  const char* read_markup_outside_root(const char* p);
  const char* refuse_text_outside_root(const char* p);
  const char* read_root_tag(const char* p);

  // Inside the root, in parse_content.cpp.
  bool read_content();
  const char* read_start_tag(const char* p);
  const char* read_end_tag(const char* p);
  [[gnu::cold]] const char* refuse_end_tag(const char* p);
  void close_element();
  bool read_comment();
  bool read_instruction();
  bool hold(const char* start, const char* stop);
  std::string_view finish_held_text(bool trims_start);
  bool read_cdata();
  template <char... Stops>
  const char* read_characters(const char* p, TextForm form);
  const char* read_text(const char* p);
  const char* read_reference(const char* p);
  const char* read_content_markup(const char* p);
  const char* begin_instruction(const char* p);
  const char* begin_section(Mode mode, const char* body);
  bool end_section(const char* next);
  void deliver_text(std::string_view text, TextForm form, const char* at);

  Cursor& cursor() { return scanner_.cursor(); }
  Faults& faults() { return scanner_.faults(); }

  Handler& handler_;
  Scanner& scanner_;
  OpenElements& elements_;
  Doctype& doctype_;
  DtdEffects dtd_effects_;
  StartTagReader start_tags_;
  Mode mode_ = Mode::outside_root;
  bool has_root_ = false;
  bool skimming_allowed_ = false;
  bool keeps_comments_ = false;
  bool cdata_is_empty_ = false;
  std::size_t declaration_size_ = 0;
  Buffer<char>
      held_;  // of a comment, or of an instruction with its target, if the handler needs it
  std::size_t target_size_ = 0;
};

}  // namespace hedge
