// A streaming push reader for XML 1.0 with namespaces. Input is decoded into one buffer that ends
// in zero bytes, so that no scan needs a bound.
//
// A tag or a DOCTYPE that the end of the input cuts is read again from its start, but only so
// often that the time stays linear. Text, CDATA sections, comments and processing instructions are
// read as far as they go, and take no memory. Nothing recurses on the input.
// Tests: test/unit/reader, test/reader.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/reader/arena.h"
#include "runtime/reader/bindings.h"
#include "runtime/reader/decoder.h"
#include "runtime/reader/dtd.h"
#include "runtime/reader/dtd_parser.h"
#include "runtime/reader/events.h"
#include "runtime/reader/input.h"
#include "runtime/reader/options.h"
#include "runtime/reader/scanner.h"
#include "runtime/support/buffer.h"
#include "runtime/support/message.h"

namespace hedge {

class Reader {
 public:
  static constexpr std::size_t padding = Input::padding;

  explicit Reader(Handler& handler);
  // Starts a document. It clears the base, and keeps what allow_skimming was told.
  void reset(const ReaderOptions& options);
  [[nodiscard]] bool set_base(std::string_view path);

  // Reading straight into the reader's memory: fill a start of space(), then commit that much.
  // The space is empty once reading has stopped.
  std::span<char> space();
  void commit(std::size_t size);
  void feed(std::string_view bytes);
  void finish();
  // May be called from a handler. No further event follows.
  void stop() { scanner_.stopped = true; }
  bool stopped() const { return scanner_.stopped; }

  // In place of a document, after reset(): reads a DTD file, with its modules and its validity
  // constraints. Null after a fault that stops the reading. The result lasts until reset().
  const Dtd* read_dtd(std::string_view path, std::string_view bytes);
  // During a fault from read_dtd: the file that its position is in.
  std::string_view fault_file() const { return scanner_.fault_file(); }

  // The open elements; level 0 is the root.
  std::size_t depth() const { return open_.size(); }
  std::string_view element_name(std::size_t level) const {
    return {
        level < saved_.size() ? saved_names_.data() + saved_[level].name_start : open_[level].name,
        open_[level].name_size};
  }
  Position element_position(std::size_t level);
  std::uint64_t element_offset(std::size_t level) const { return open_[level].offset; }

  // The empty prefix is always bound, to the empty name if to no other.
  bool resolve_prefix(std::string_view prefix, std::string_view& uri) const;
  // For messages: a prefix that is bound to `uri` here. The empty one counts only for an element.
  bool find_prefix(std::string_view uri, bool is_element, std::string_view& prefix) const {
    prefix = {};
    return (is_element && bindings_.default_uri() == uri) || bindings_.find_prefix(uri, prefix);
  }
  bool is_unparsed_entity(std::string_view name) const;
  // Hides a text or a value once it may be the content of a file that the document named.
  Quoted quote(std::string_view text) const {
    return {scanner_.has_used_file_text() ? "..." : text};
  }
  // Adds the place of the current token, if that is in an external entity.
  void write_external_place(Message& message);

  // For an offset in the current token or in what is being skimmed. The cost is the distance from
  // the offset of the call before.
  Position locate(std::uint64_t offset);
  // Writes the line around `offset`, or a window of it, and returns the column of the offset in
  // it. Returns 0 if the text has left the buffer.
  std::uint64_t excerpt(std::uint64_t offset, Message& line) const;
  // Of the token being reported; between calls, how much has been read.
  std::uint64_t offset() const { return scanner_.offset_of(scanner_.token); }

  // Skimming also waits on the document: there is none where attribute declarations or
  // standalone="yes" give the reader work that the schema does not know of.
  void allow_skimming(bool allow);
  std::uint64_t offset_of(const char* input) const { return input_.offset_of(input); }
  // For skim(): an element without bindings was opened, with its name at `name` in the input.
  [[nodiscard]] bool push_element(std::string_view name) {
    return open_element(name, input_.offset_of(name.data()) - 1);
  }
  // For skim(): the innermost element, which is not the root, was closed.
  void pop_element() {
    open_.pop();
    if (open_.size() < watched_depth_) forget_closed_element();
  }

 private:
  // What the input at Scanner::token is in.
  enum class Mode : std::uint8_t {
    undetected,
    declaration,
    outside,
    content,
    comment,
    instruction,
    cdata
  };

  struct OpenElement {
    const char* name;  // in the input or in an entity, until the element is saved
    std::size_t name_size;
    std::uint64_t offset;
  };
  struct SavedElement {
    std::size_t name_start;
    Position position;
  };

  // Input, in reader.cpp.
  bool make_room();
  void detect_encoding();
  void transcode();
  void mark_version_1_1_character(std::size_t added);
  void add_text(std::size_t size);
  bool is_worth_retrying(std::string_view added);
  void run();
  bool open_element(std::string_view name, std::uint64_t offset) {
    if (open_.size() >= scanner_.options.max_depth) return refuse_depth(offset);
    return scanner_.succeeded(open_.emplace(name.data(), name.size(), offset));
  }
  [[gnu::cold]] bool refuse_depth(std::uint64_t offset);
  bool save_elements(std::size_t count);
  void forget_closed_element();

  // Those that take a pointer work as the scanner's do. The others read on from Scanner::token and
  // move it, and return false if they cannot go on.

  // Before and after the root, in prolog.cpp.
  bool skip_declaration();
  bool read_outside();
  const char* read_outside_markup(const char* p);
  const char* refuse_outside_text(const char* p);
  void check_end();
  // Inside the root, in content.cpp.
  bool read_content();
  bool read_comment();
  bool read_instruction();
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

  // Tags, in tags.cpp.
  const char* read_start_tag(const char* p);
  const char* read_qualified_name(const char* p, QualifiedName& name, const char* what);
  const char* read_attribute(const char* p);
  bool make_room_for_attribute();
  bool complete_attributes(StartTag& tag);
  bool normalize_values();
  bool bind_prefixes();
  bool bind(const Attribute& binding);
  bool resolve_name(QualifiedName& name, std::uint64_t offset) {
    return bindings_.resolve(name) || refuse_prefix(name, offset);
  }
  [[gnu::cold]] bool refuse_prefix(const QualifiedName& name, std::uint64_t offset);
  bool check_unique(std::span<const Attribute> attributes);
  [[gnu::cold]] bool refuse_duplicate(const Attribute& first, const Attribute& second);
  const char* read_end_tag(const char* p);
  [[gnu::cold]] const char* refuse_end_tag(const char* p);
  void close_element();
  void report_at(Severity severity, const char* code, std::uint64_t offset, const Message& message);

  // The DTD and what it does to tags, in doctype.cpp.
  const char* read_doctype(const char* p);
  bool make_dtd_key(std::string_view internal_subset, const Entity& external_subset);
  bool parse_doctype(const char* subset, Entity& external_subset);
  bool reads_external_subset() const;
  Dtd* parse_dtd_file(std::string_view path, std::string_view bytes, bool checks_validity);
  void load_schema_dtd();
  void warn_of_changed_rules();
  bool is_schema(const Dtd* dtd) const;
  void decide_on_declarations();
  void begin_root(std::string_view name);
  bool apply_declarations(Dtd& dtd, std::string_view element_name);
  bool normalize_tokens(Attribute& attribute, const AttributeDeclaration& declaration, bool judges);
  bool add_default(const AttributeDeclaration& declaration, bool judges);
  void check_standalone_space(std::string_view text, const char* at);

  Handler& handler_;
  Input input_;
  Scanner scanner_;
  Mode mode_ = Mode::undetected;
  bool skimming_allowed_ = false;
  bool dtd_forbids_skimming_ = false;
  bool applies_declarations_ = false;
  bool checks_standalone_ = false;
  bool checks_standalone_space_ = false;
  bool has_root_ = false;
  bool finishing_ = false;  // no more bytes will come, though some may not be decoded yet
  bool cdata_is_empty_ = false;
  std::uint64_t rescanned_ = 0;     // bytes of cut tokens that were read again
  std::uint64_t last_attempt_ = 0;  // the size of the cut token when it was last read

  Buffer<OpenElement> open_;
  // The outer open elements, whose start tags may have left the window.
  Buffer<SavedElement> saved_;
  Buffer<char> saved_names_;
  std::size_t watched_depth_ = 0;  // an element up to this depth may be saved or have bindings
  Bindings bindings_;

  // The current start tag.
  StartTag tag_ = {};
  Buffer<Attribute> attributes_;
  Buffer<Attribute> tag_bindings_;
  Buffer<std::uint32_t> unnormalized_;  // indices of attributes
  Buffer<char> value_;
  Arena values_;
  NameIndex attribute_index_;
  std::uint64_t tag_number_ = 0;

  Buffer<char> instruction_;  // before the root: the target, then the data so far
  std::size_t target_size_ = 0;

  Decoder decoder_;
  Buffer<char> undecoded_;

  DtdParser dtd_parser_;
  DtdCache dtds_;
  Buffer<char> dtd_key_;
  Buffer<char> doctype_name_;
  bool names_external_subset_ = false;
};

}  // namespace hedge
