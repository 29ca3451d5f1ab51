// A streaming push reader for XML 1.0 and 1.1 with namespaces. Input is decoded into one buffer
// that ends in zero bytes, so that no scan needs a bound.
//
// A tag or a DOCTYPE that the end of the input cuts is read again from its start, but only so
// often that the time stays linear. Text, CDATA sections, comments and processing instructions are
// read as far as they go, and take no memory. Nothing recurses on the input.
//
// This class is the interface. The work is done by the parts that it owns, and by the subfolders,
// each of which uses only those before it here: text/ (scans, lines and the window), encoding/,
// scanner/ (what documents and DTDs share: the cursor, faults and entities) and dtd/.
// Tests: test/unit/reader, test/reader.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/reader/document_decoder.h"
#include "runtime/reader/document_parser.h"
#include "runtime/reader/dtd/doctype.h"
#include "runtime/reader/events.h"
#include "runtime/reader/open_elements.h"
#include "runtime/reader/scanner/scanner.h"
#include "runtime/support/message.h"

namespace hedge {

// A stretch of the text, from a start that is known.
struct Region {
  Position end;
  std::uint64_t size;
};

class Reader {
 public:
  static constexpr std::size_t padding = Input::padding;

  explicit Reader(Handler& handler);
  // Starts a document. It clears the base, and keeps what allow_skimming was told.
  void reset(const ReaderOptions& options);
  const DocumentInfo& info() const { return scanner_.info(); }
  // What to add to an offset to get one in the bytes that were given: the size of a byte order
  // mark. It is 0 if converts().
  std::size_t skipped_size() const { return converts() ? 0 : decoder_.mark_size(); }
  // Whether the text is not the bytes that were given: they are not UTF-8, or are XML 1.1.
  bool converts() const { return decoder_.converts(); }
  [[nodiscard]] bool set_base(std::string_view path) { return scanner_.set_base(path); }
  std::string_view base() const { return scanner_.info().base.view(); }

  // Reading straight into the reader's memory: fill a start of space(), then commit that much.
  // The space is empty once reading has stopped.
  std::span<char> space();
  void commit(std::size_t size);
  void feed(std::string_view bytes);
  void finish();
  // May be called from a handler. No further event follows.
  void stop() { scanner_.faults().stop(); }
  bool stopped() const { return scanner_.faults().stopped(); }

  // In place of a document, after reset(): reads a DTD file, with its modules and its validity
  // constraints. Null after a fault that stops the reading. The result lasts until reset().
  const Dtd* read_dtd(std::string_view path, std::string_view bytes);
  // The document's own, or else the schema's. Null if there is neither.
  const Dtd* dtd() const { return doctype_.own() != nullptr ? doctype_.own() : doctype_.schema(); }
  // During a fault from read_dtd: the file that its position is in.
  std::string_view fault_file() const { return scanner_.faults().current_file(); }

  // The open elements; level 0 is the root.
  std::size_t depth() const { return elements_.size(); }
  std::string_view element_name(std::size_t level) const { return elements_.name(level); }
  Position element_position(std::size_t level) { return elements_.position(level); }
  std::uint64_t element_offset(std::size_t level) const { return elements_.offset(level); }

  // The empty prefix is always bound, to the empty name if to no other.
  bool resolve_prefix(std::string_view prefix, std::string_view& uri) const;
  // For messages: a prefix that is bound to `uri` here. The empty one counts only for an element.
  bool find_prefix(std::string_view uri, bool is_element, std::string_view& prefix) const;
  const Bindings& bindings() const { return elements_.bindings(); }
  // Whether the document's DTD, or the one that is the schema, declares the attribute as an ID.
  bool is_id(std::string_view element, std::string_view attribute) const;
  bool is_unparsed_entity(std::string_view name) const {
    return scanner_.entities().is_unparsed(name);
  }
  // Hides a text or a value once it may be the content of a file that the document named.
  Quoted quote(std::string_view text) const {
    return {scanner_.cursor().has_used_file_text() ? "..." : text};
  }
  // The document is being given such content, as by XInclude.
  void hide_texts() { scanner_.cursor().note_file_text(); }
  // Adds the place of the current token, if that is in an external entity.
  void write_external_place(Message& message);

  // For an offset in the current token or in what is being skimmed. The cost is the distance from
  // the offset of the call before.
  Position locate(std::uint64_t offset);
  bool is_in_window(std::uint64_t offset) const {
    return offset >= scanner_.cursor().input().start_offset();
  }
  // Writes the line around `offset`, or a window of it, and returns the column of the offset in
  // it. Returns 0 if the text has left the buffer.
  std::uint64_t excerpt(std::uint64_t offset, Message& line) const;
  // The text that an error at `offset` is about: the `<` and the name of a tag, an attribute with
  // its value, or a reference. Empty if none of these starts there, or it has left the window.
  std::string_view construct_at(std::uint64_t offset) const;
  // That text, or the same of an open element, or else one character.
  Region region_at(std::uint64_t offset, Position start) const;
  // Whether the current token comes from an entity.
  bool in_entity() const { return scanner_.cursor().in_entity(); }
  // Of the token being reported; between calls, how much has been read.
  std::uint64_t offset() const { return scanner_.cursor().offset(); }

  // During start_element and end_element: the offset after the tag's `>`.
  std::uint64_t tag_end() const { return scanner_.cursor().tag_end(); }

  // These two outlast reset(), and may be changed until the root starts.
  // Has the handler told of comments and processing instructions, which then count as tokens.
  void keep_comments(bool keep) { parser_.keep_comments(keep); }
  // Keeps all of the document in memory, so that any offset can be located, even after finish().
  void keep_source(bool keep) { input().keep_all(keep); }
  // What is in memory of the document, as UTF-8, and the offset of its start.
  std::uint64_t source_offset() const { return scanner_.cursor().input().start_offset(); }
  std::string_view source() const {
    const Input& window = scanner_.cursor().input();
    return {window.begin(), window.end()};
  }

  // Skimming also waits on the document: there is none where attribute declarations or
  // standalone="yes" give the reader work that the schema does not know of.
  void allow_skimming(bool allow) { parser_.allow_skimming(allow); }
  std::uint64_t offset_of(const char* input) const {
    return scanner_.cursor().input().offset_of(input);
  }
  // For skim(): an element without bindings was opened, with its name at `name` in the input.
  [[nodiscard]] bool push_element(std::string_view name) {
    return elements_.push(name, offset_of(name.data()) - 1);
  }
  // For skim(): the innermost element, which is not the root, was closed.
  void pop_element() { elements_.pop(); }
  // For skim(): whether a DTD adds defaults to tags, or collapses spaces in them.
  bool applies_declarations() const { return parser_.applies_declarations(); }
  // For skim(): the well-formed start tag without bindings at `p`, as the handler would get it.
  // No element is opened. Null after a fault.
  const StartTag* reread_start_tag(const char* p) { return parser_.reread_start_tag(p); }

 private:
  Input& input() { return scanner_.cursor().input(); }
  bool make_room();
  // `is_last` says that no more bytes will come.
  void start_document(bool is_last);
  void convert(bool is_last);
  void add_text(std::size_t size);
  bool is_worth_retrying(std::string_view added);
  void parse();

  Handler& handler_;
  Scanner scanner_;
  OpenElements elements_;
  Doctype doctype_;
  DocumentParser parser_;
  DocumentDecoder decoder_;
  std::uint64_t rescanned_ = 0;     // bytes of cut tokens that were read again
  std::uint64_t last_attempt_ = 0;  // the size of the cut token when it was last read
};

}  // namespace hedge
