// What reading a document and reading a DTD have in common: the stack of open entities, the
// productions that both use, and faults with their places.
//
// A function that takes a pointer into the current text returns one past what it read. It returns
// null if it cannot go on: after a fault, or at the end of a text that is not yet complete.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "runtime/reader/decoder.h"
#include "runtime/reader/dtd.h"
#include "runtime/reader/input.h"
#include "runtime/reader/options.h"
#include "runtime/support/fault.h"
#include "runtime/support/message.h"

namespace hedge {

inline constexpr std::string_view out_of_memory_text = "there is not enough memory";

// Adds " (at file:line:column)".
void write_place(Message& message, const Place& place);

struct Reference {
  std::string_view name;   // empty for a character reference
  char32_t character = 0;  // also of a predefined entity
};

class Scanner {
 public:
  enum class NameKind : std::uint8_t { any, qualified, without_colon };

  Scanner(FaultSink& sink, Input& input) : sink_(sink), input_(input) {}
  void reset(const ReaderOptions& new_options);

  // What is known of the document. Its owner keeps these up to date.
  ReaderOptions options;
  Buffer<char> base;
  const char* token = nullptr;  // where the current token starts, in the current text
  const char* end = nullptr;    // of the current text
  bool document_is_complete = false;
  bool stopped = false;
  bool standalone = false;
  bool version_1_1 = false;
  bool is_html = false;
  bool reads_schema = false;  // there is no document, only a DTD that the user gave
  std::string_view encoding;
  Dtd* dtd = nullptr;
  Dtd* schema_dtd = nullptr;
  const char* token_name = "";  // for messages: "a start tag"

  // Faults, in scanner_faults.cpp.

  void report(Severity severity, const char* code, const Place& place, Message message,
              Position related = {});
  template <class... Parts>
  [[gnu::cold, gnu::noinline]] std::nullptr_t complain(Severity severity, const char* code,
                                                       const char* at, Parts... parts) {
    if (!stopped && within_token_limit(at)) report(severity, code, place_of(at), Message(parts...));
    return nullptr;
  }
  template <class... Parts>
  std::nullptr_t fail(const char* code, const char* at, Parts... parts) {
    return complain(Severity::malformed, code, at, parts...);
  }
  // Something else stands at `at`, or nothing yet.
  [[gnu::cold]] std::nullptr_t expected(const char* at, const char* what);
  [[gnu::cold]] std::nullptr_t out_of_memory();
  bool succeeded(bool allocated) {
    if (!allocated) out_of_memory();
    return allocated;
  }
  bool within_token_limit(const char* token_end) {
    const bool within = !frames_.empty() || token_end <= token ||
                        static_cast<std::uint64_t>(token_end - token) <= options.max_token_size;
    if (!within) report_token_limit();
    return within;
  }
  [[gnu::cold]] void report_token_limit();
  // Whether more input could change what stands at `p`.
  bool must_wait(const char* p) const { return end - p < 4 && is_cut(p); }
  // Hides what may be the content of a file that the document named.
  Quoted quote(std::string_view text) const;
  // Whether such content has been among the document's texts and values so far.
  bool has_used_file_text() const { return has_used_file_text_; }
  // For a message about an external entity that was not read.
  const char* how_to_read_outside() const {
    return options.is_schema_file ? "; a schema file's external entities are never read"
                                  : "; --external-entities reads it";
  }
  Place place_of(const char* at);
  Place place_at(std::uint64_t offset) { return {{}, input_.locate(offset), offset}; }
  std::uint64_t offset_of(const char* at) const {
    return frames_.empty() ? input_.offset_of(at) : reference_offset_;
  }
  std::uint64_t fault_count() const { return fault_count_; }
  std::string_view fault_file() const { return fault_file_; }
  Position section_start;  // of the comment, instruction or CDATA section, once it left the window
  std::uint64_t section_offset = 0;

  // Productions, in scanner.cpp.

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

  // Entities, in scanner_entities.cpp.

  struct Frame {
    Entity* entity;
    const char* reference;
    const char* resume;
    const char* outer_end;
    std::size_t mark;      // for whoever opened it
    std::uint64_t serial;  // tells one opening from another
    std::size_t external;  // 1 + the index of the innermost external frame, or 0
    bool holds_file_text;
    const char* counted;  // in an external frame, a place whose position is known
    Position position;
  };
  std::size_t entity_depth() const { return frames_.size(); }
  const Frame& frame() const { return frames_.back(); }
  std::uint64_t frame_serial() const { return frames_.empty() ? 0 : frame().serial; }
  bool in_external_entity() const { return !frames_.empty() && frame().external != 0; }
  // The file that the current text comes from.
  std::string_view current_base() const;

  // Null, with a fault or a warning, unless it is declared and may be referred to.
  Entity* find_general_entity(std::string_view name, const char* at);
  // Returns the entity's text, which is the current one until leave().
  const char* enter(Entity& entity, const char* reference, const char* resume, std::size_t mark);
  const char* leave();
  // Counts bytes that the document does not hold itself.
  [[nodiscard]] bool count_expansion(std::uint64_t size, const char* at);
  void count_as_input(std::uint64_t size) { file_bytes_ += size; }
  // What a DTD took does not count against the document, which may find that DTD in the cache.
  void restart_expansion();
  // Leaves a zero byte after the path. False, without a fault, if it is a URL that nothing maps.
  bool find_file(const Entity& entity, Buffer<char>& path);
  [[nodiscard]] bool load(Entity& entity, const char* at);
  [[nodiscard]] bool load_bytes(Entity& entity, std::string_view path, std::string_view bytes);

 private:
  bool is_cut(const char* p) const;
  std::nullptr_t fail_at_end(const char* at);
  std::nullptr_t fail_on_character(const char* at);
  const char* read_character_reference(const char* p, char32_t& character);
  const char* append_reference(const char* p, Buffer<char>& value);
  void report_undeclared(std::string_view name, const char* at, bool is_allowed);
  bool fail_to_load(const Entity& entity, const char* at, std::string_view reason);

  FaultSink& sink_;
  Input& input_;
  Buffer<Frame> frames_;
  std::uint64_t frames_opened_ = 0;
  std::uint64_t reference_offset_ = 0;  // of the outermost reference
  std::uint64_t expanded_ = 0;
  std::uint64_t file_bytes_ = 0;
  std::uint64_t fault_count_ = 0;
  std::string_view fault_file_;
  bool has_used_file_text_ = false;
  Decoder decoder_;  // for external entities
  Buffer<char> path_;
  Buffer<char> bytes_;
  Buffer<char> text_;
};

// XML 1.1 reads some characters as line ends and forbids others. In a document that declares it,
// the first of them is overwritten with a byte that is no UTF-8, for the scan to stop at.
inline constexpr char version_1_1_byte = '\xfe';
// Null if there is none.
const char* find_version_1_1_character(std::string_view text);

}  // namespace hedge
