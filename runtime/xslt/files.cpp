#include "runtime/xslt/files.h"

#include <unistd.h>

#include <algorithm>
#include <climits>

#include "runtime/reader/encoding/decoder.h"
#include "runtime/reader/scanner/files.h"
#include "runtime/support/characters.h"
#include "runtime/support/text_builder.h"
#include "runtime/support/uri.h"
#include "runtime/tree/read_tree.h"

namespace hedge::xslt {
namespace {

constexpr std::uint32_t most_outside_files = 10'000;

class FirstFault final : public FaultSink {
 public:
  explicit FirstFault(Message& problem) : problem_(problem) {}
  void report(const Fault& fault) override {
    if (problem_.view().empty())
      problem_ << "on line " << fault.position.line << ", " << fault.code;
  }

 private:
  Message& problem_;
};

bool names_document(std::string_view key, const tree::Tree& document) {
  Buffer<char> own;
  return !document.document_uri().empty() && file_key(document.document_uri(), {}, own) &&
         own.view() == key;
}

bool decode_text(std::string_view bytes, std::string_view encoding, Buffer<char>& text) {
  Decoder decoder;
  text.clear();
  if (decoder.start_plain_text(encoding.empty() ? "UTF-8" : encoding, bytes) !=
          Decoder::Outcome::detected ||
      !decoder.convert_whole(bytes, text)) {
    return false;
  }
  for (const char32_t c : Characters(text.view())) {
    if (!is_xml_character(c)) return false;
  }
  return true;
}

}  // namespace

bool file_key(std::string_view reference, std::string_view base_uri, Buffer<char>& key) {
  Buffer<char> uri;
  key.clear();
  if (!resolve_uri(reference, base_uri, uri)) return false;
  return is_remote(uri.view()) ? key.append(uri.view()) : resolve_reference(uri.view(), {}, key);
}

bool append_file_uri(std::string_view path, Buffer<char>& uri) {
  char folder[PATH_MAX];
  const bool is_relative = !path.starts_with('/') && ::getcwd(folder, sizeof folder) != nullptr;
  return uri.append("file://") &&
         (!is_relative ||
          (append_escaped_path(folder, uri) && (folder[1] == 0 || uri.push('/')))) &&
         append_escaped_path(path, uri);
}

void Files::bind(std::span<const FileRecord> embedded, const ReaderOptions& options) {
  embedded_ = embedded;
  options_ = options;
}

void Files::begin_document(const tree::Tree& document) {
  document_ = &document;
  files_.remove_if([](const File& file) { return !file.lasts; });
  outside_bytes_ = outside_count_ = 0;
}

bool Files::is_embedded(const tree::Tree& tree) const {
  return std::ranges::any_of(
      files_, [&](const File* file) { return &file->tree == &tree && file->is_embedded; });
}

Files::File& Files::open(xpath::Evaluator& evaluator, std::string_view reference,
                         std::string_view base, const char* code) {
  if (!file_key(reference, base, key_) || !key_.reserve(key_.size() + 1))
    evaluator.fail_at_limit("out of memory");
  for (File* const file : files_) {
    evaluator.spend(1);
    if (file->key.view() != key_.view()) continue;
    file->lasts = file->lasts || evaluator.computes_for_program();
    return *file;
  }
  const xpath::Program& program = evaluator.program();
  const auto record = std::ranges::find_if(
      embedded_, [&](const FileRecord& one) { return program.data_at(one.key) == key_.view(); });
  const bool is_embedded = record != embedded_.end();
  if (!is_embedded && !key_.view().starts_with('/')) {
    evaluator.fail(code, Quoted{reference},
                   " is not a local file, and rules never use the network");
  }
  if (!is_embedded && !options_.external_entities) {
    evaluator.fail(code, Quoted{reference},
                   " is no part of the schema, and is read only with --external-entities");
  }
  File* const file = files_.add();
  if (file == nullptr) evaluator.fail_at_limit("out of memory");
  if (is_embedded) {
    file->bytes = program.data_at(record->bytes);
  } else {
    read_outside(evaluator, *file, reference, code);
  }
  if (!file->key.append(key_.view())) evaluator.fail_at_limit("out of memory");
  file->is_embedded = is_embedded;
  file->lasts = is_embedded || evaluator.computes_for_program();
  last_rank_ = std::max(first_rank + 1, (last_rank_ + 1) % xpath::Evaluator::first_temporary_rank);
  file->tree.rank = last_rank_;
  return *file;
}

void Files::read_outside(xpath::Evaluator& evaluator, File& file, std::string_view reference,
                         const char* code) {
  *key_.end() = 0;
  const FileResult result = read_regular_file(
      key_.data(), evaluator.limits.max_memory / 4 - outside_bytes_, file.own_bytes);
  if (result.status == FileResult::Status::unreadable) {
    files_.remove_if([&](const File& one) { return &one == &file; });
    evaluator.fail(code, Quoted{reference}, " cannot be read: ", result.reason);
  }
  if (result.status != FileResult::Status::read || ++outside_count_ > most_outside_files) {
    evaluator.fail_at_limit("the files that the rules read are too large, or too many");
  }
  file.bytes = file.own_bytes.view();
  outside_bytes_ += file.bytes.size();
}

// The message has only the fault's code, since the file may be one that must not be quoted.
void Files::parse(File& file, const tree::Vocabulary& vocabulary) {
  file.is_parsed = true;
  Buffer<char> uri;
  const std::string_view key = file.key.view();
  ReaderOptions options = options_;
  options.external_entities = options.external_entities && !file.is_embedded;
  FirstFault faults(file.problem);
  if (!(key.starts_with('/') ? append_file_uri(key, uri) : uri.append(key)))
    file.problem << "out of memory";
  tree::read_tree({file.bytes, key, uri.view(), options}, vocabulary, file.tree, faults);
}

const tree::Tree& Files::document(xpath::Evaluator& evaluator, std::string_view reference,
                                  std::string_view base) {
  if (!evaluator.computes_for_program() && file_key(reference, base, key_) &&
      names_document(key_.view(), *document_)) {
    return *document_;
  }
  File& file = open(evaluator, reference, base, "FODC0002");
  if (!file.is_parsed) parse(file, evaluator.program().vocabulary());
  if (!file.problem.view().empty()) {
    evaluator.fail("FODC0002", Quoted{reference}, " is not well-formed XML: ", file.problem.view());
  }
  return file.tree;
}

// A file has one text, in the encoding that was asked for first.
std::string_view Files::text(xpath::Evaluator& evaluator, std::string_view reference,
                             std::string_view base, std::string_view encoding) {
  File& file = open(evaluator, reference, base, "FOUT1170");
  file.has_text = file.has_text || decode_text(file.bytes, encoding, file.text);
  if (!file.has_text)
    evaluator.fail("FOUT1190", Quoted{reference}, " is not text in the encoding that is asked for");
  return file.text.view();
}

}  // namespace hedge::xslt
