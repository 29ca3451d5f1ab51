// Reads one file, the document or one that is included, and writes its share of the expanded text.
// The text is copied lazily: only an edit, or the end of a chunk, moves bytes.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "runtime/reader/reader.h"
#include "runtime/xinclude/includer.h"
#include "runtime/xinclude/pointer.h"

namespace hedge::xinclude {

class Expander final : Handler {
 public:
  // Level 0 reads the document, level 1 the files that it includes, and so on.
  Expander(Includer& includer, std::size_t level);

  Reader& start_document();
  Reader& reader() { return reader_; }
  void copy_what_is_read() { copy_up_to(reader_.offset()); }

 private:
  // An element, a reference or a binding takes as long as this many bytes, however short it is.
  static constexpr std::uint64_t cost_of_event = 20;

  // What becomes of an open element.
  enum class Role : std::uint8_t {
    written,
    unselected,  // a pointer leads elsewhere, or to something inside it
    include,
    fallback,  // one that is used
    ignored,   // with all its content
  };

  // The element of the expanded text that included elements become the children of.
  struct Parent {
    const Expander* expander;
    InheritedAttributes::Mark mark;
  };

  struct OpenInclude {
    Parent parent;
    SourcePlace place;
    std::size_t problem_start;  // in problems_: why its resource could not be had
    bool has_failed = false;
    bool has_fallback = false;
  };

  // An included file, while it is read.
  struct Resource {
    int descriptor;
    FileStamp stamp;
    FileId file;
    std::string_view pointer;
    bool is_new;
  };

  // Following the elements, in expander.cpp.
  void start_element(const StartTag& tag) override;
  void end_element() override;
  void text(std::string_view text, TextForm form, std::uint64_t offset) override;
  void other_content() override;
  void entity_reference(const Entity* entity, std::uint64_t offset, std::uint64_t end) override;
  void comment(std::string_view text, std::uint64_t offset) override;
  void instruction(std::string_view target, std::string_view data, std::uint64_t offset) override;
  void doctype(const Dtd& /*dtd*/) override { has_doctype_ = true; }
  void window_will_move() override { copy_what_is_read(); }
  void report(const Fault& fault) override;

  void reset(FileId file, std::string_view path);
  Role open(const StartTag& tag, InheritedAttributes::Mark outer_mark);
  Role open_child_of_include(const StartTag& tag);
  void close_include();
  bool select_start(const StartTag& tag);
  void select_end();
  bool is_content_written() const;
  bool is_under_written_parent() const;
  bool must_generate_markup() const;
  bool add_work(std::uint64_t bytes);
  Role refuse(const char* code, const Message& message);
  void report_at(const Fault& fault, const SourcePlace& place);

  // Writing, in write_expansion.cpp.
  SourcePlace place_of(std::uint64_t offset);
  void begin_generated(std::uint64_t offset, Origin origin = Origin::generated);
  void copy_up_to(std::uint64_t offset);
  void replace_declaration();
  void stop_copying(std::uint64_t offset);
  void start_copying(std::uint64_t offset);
  void write_start_tag(const StartTag& tag, bool is_top);
  bool find_new_base(const StartTag& tag);
  void write_whole_tag(const StartTag& tag, bool is_top, const Attribute* replaced);
  void edit_tag(const StartTag& tag, bool is_top, const Attribute* replaced);
  void write_fix_ups(const StartTag& tag);

  // Including a resource, in include_resource.cpp. Those that return false have set `problem`, for
  // which a fallback may stand in, or have stopped the reading.
  Role open_include(const StartTag& tag, InheritedAttributes::Mark outer_mark);
  bool check_attributes(const StartTag& tag);
  bool include(const StartTag& tag, Message& problem);
  bool find_file(std::string_view href, Message& problem);
  bool include_text(const Resource& resource, std::string_view encoding, Message& problem);
  bool include_xml(Resource resource, Message& problem);
  bool read_xml(const Resource& resource, const ElementPointer* pointer);
  std::ptrdiff_t read_chunk(const Resource& resource, std::span<char> space);
  bool is_file_of(const Resource& resource);

  Parent parent() const { return includes_.empty() ? parent_ : includes_.back().parent; }
  std::string_view path() const { return reader_.info().base.view(); }
  bool is_document() const { return level_ == 0; }

  Includer& includer_;
  ExpandedText& output_;
  const std::size_t level_;
  Reader reader_;
  FileId file_ = FileId::document;
  FileStamp stamp_;
  bool has_doctype_ = false;

  // A pointer into another file sees it with its own inclusions made, so an element must pass the
  // selectors of all the files around it, from the inside out. A pointer into the file that holds
  // it sees only that file's text.
  std::string_view pointer_;
  Selector selector_;
  bool selects_in_source_ = false;
  Expander* first_selecting_ = nullptr;  // this one, or one further out
  Expander* next_selecting_ = nullptr;

  Parent parent_ = {};
  Buffer<Role> roles_;
  Buffer<OpenInclude> includes_;
  Buffer<char> problems_;
  InheritedAttributes inherited_;

  bool expands_entity_ = false;  // the one whose text is being read
  bool is_copying_ = false;
  bool starts_stretch_ = false;  // the next copy does not go on from the last one
  std::uint64_t copied_ = 0;     // all before this offset has been written or dropped
  Buffer<const Attribute*> edits_;
  Buffer<char> reference_;
  Buffer<char> included_path_;
  Buffer<char> own_uri_;
  Buffer<char> parent_uri_;
  Buffer<char> new_base_;  // empty if the current tag needs none
};

}  // namespace hedge::xinclude
