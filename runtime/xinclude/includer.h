// XInclude 1.0, as a filter in front of a validator.
//
// Each open file has a reader of its own, whose text is copied to the validator's reader but for a
// few edits: an xi:include gives way to what it names, entities are expanded, and the top elements
// of an included file get the namespaces, base and language that they had there. So both engines,
// keys and rules see one ordinary document, and no file is held in memory. A source map gives each
// error its place in the file that it came from.
//
// Cost: all text is read twice. What is written, and a share of what is only searched, may be
// max_expansion times the size of the distinct files.
// Tests: test/reader/xinclude.test.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "runtime/api/validator.h"
#include "runtime/support/owned.h"
#include "runtime/xinclude/expanded_text.h"
#include "runtime/xinclude/fix_ups.h"
#include "runtime/xinclude/inherited.h"
#include "runtime/xinclude/text_inclusion.h"

namespace hedge::xinclude {

class Expander;

// Where the document's own bytes come from. Only a plain file can be read a second time, and the
// neighbours of an archive's member cannot be read at all.
enum class DocumentKind : std::uint8_t { plain_file, stream, member };

// One chunk of the document may include any amount of text, and so bring any number of errors.
class ChunkListener {
 public:
  virtual void after_included_chunk() = 0;

 protected:
  ~ChunkListener() = default;
};

class Includer {
 public:
  static constexpr std::size_t most_open_files = 50;

  Includer(Validator& validator, const FixUps& fix_ups, ChunkListener& listener);
  Includer(const Includer&) = delete;
  Includer& operator=(const Includer&) = delete;
  ~Includer();

  // After Validator::reset and set_base. Returns the reader that is to be given the document's
  // bytes in place of the validator's, or null if memory runs out.
  Reader* start(DocumentKind kind);
  // After each chunk that it was given.
  void flush();
  // Before Validator::finish.
  void finish();

 private:
  friend class Expander;

  // Null if memory runs out.
  Expander* expander_at(std::size_t level);
  // Whether the file's bytes are new input: it has not been read before, under any name.
  bool is_new_file(const FileStamp& stamp);
  bool is_within_limit() const;

  Validator& validator_;
  const FixUps fix_ups_;
  ChunkListener& listener_;
  DocumentKind kind_ = DocumentKind::plain_file;
  ExpandedText output_;
  Owned<Expander> expanders_[most_open_files];
  TextSet files_read_;
  std::uint64_t included_input_ = 0;
  std::uint64_t unwritten_work_ = 0;  // in bytes
  TextInclusion text_inclusion_;
  BaseUris base_uris_;
};

}  // namespace hedge::xinclude
