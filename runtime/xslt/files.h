// The files that doc() and unparsed-text() read: those that the compiler has put into the program,
// and, only if the caller allows it, other local files. Nothing uses the network.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/reader/scanner/options.h"
#include "runtime/xpath/evaluator/evaluator.h"
#include "runtime/xslt/owned_list.h"

namespace hedge::xslt {

// Both are for Program::data_at.
struct FileRecord {
  std::uint32_t key;
  std::uint32_t bytes;
};

// These two return false if memory runs out.
// What identifies the file that a reference names: its path, or its URI if it is not local.
[[nodiscard]] bool file_key(std::string_view reference, std::string_view base_uri,
                            Buffer<char>& key);
// A relative path is meant from the working directory.
[[nodiscard]] bool append_file_uri(std::string_view path, Buffer<char>& uri);

class Files {
 public:
  // The rank of the document's own tree. Those of files follow.
  static constexpr std::uint32_t first_rank = 1;

  // Other files are read only with ReaderOptions::external_entities.
  void bind(std::span<const FileRecord> embedded, const ReaderOptions& options);
  void begin_document(const tree::Tree& document);

  const tree::Tree& document(xpath::Evaluator& evaluator, std::string_view reference,
                             std::string_view base);
  std::string_view text(xpath::Evaluator& evaluator, std::string_view reference,
                        std::string_view base, std::string_view encoding);
  bool is_embedded(const tree::Tree& tree) const;

 private:
  struct File {
    Buffer<char> key;
    bool is_embedded = false;
    bool lasts = false;  // a value that outlives the document may refer to it
    std::string_view bytes;
    Buffer<char> own_bytes;
    bool is_parsed = false;
    Message problem;  // why it has no tree
    tree::Tree tree;
    Buffer<char> text;
    bool has_text = false;
  };

  File& open(xpath::Evaluator& evaluator, std::string_view reference, std::string_view base,
             const char* code);
  void read_outside(xpath::Evaluator& evaluator, File& file, std::string_view reference,
                    const char* code);
  void parse(File& file, const tree::Vocabulary& vocabulary);

  std::span<const FileRecord> embedded_;
  ReaderOptions options_;
  const tree::Tree* document_ = nullptr;
  OwnedList<File> files_;
  std::uint64_t outside_bytes_ = 0;  // of the files that this document has named
  std::uint32_t outside_count_ = 0;
  std::uint32_t last_rank_ = first_rank;
  Buffer<char> key_;
};

}  // namespace hedge::xslt
