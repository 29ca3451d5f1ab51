#include "compiler/driver/xpath/local_files.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/ConvertUTF.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/Path.h>

#include "compiler/driver/console.h"
#include "compiler/source/uri.h"
#include "runtime/reader/scanner/files.h"
#include "runtime/support/characters.h"
#include "runtime/support/utf8.h"
#include "runtime/tree/builder.h"
#include "runtime/tree/read_tree.h"

namespace hedge::compiler {
namespace {

struct FaultAsNotice final : FaultSink {
  void report(const Fault& fault) override {
    if (!notice.message.empty()) return;
    notice = {
        Tone::error, std::string(fault.message), {}, fault.position.line, fault.position.column};
    is_limit = fault.severity == Severity::limit;
  }
  Notice notice = {Tone::error, ""};
  bool is_limit = false;
};

bool is_xml_text(std::string_view text) {
  while (!text.empty()) {
    const Decoded next = decode_utf8(text);
    if (next.size == 0 || !is_xml_character(next.code)) return false;
    text.remove_prefix(next.size);
  }
  return true;
}

std::optional<std::string> decoded_text(std::string_view bytes, const std::string& encoding) {
  std::string text;
  if (llvm::hasUTF16ByteOrderMark({bytes.data(), bytes.size()})) {
    if (!llvm::convertUTF16ToUTF8String(llvm::ArrayRef(bytes.data(), bytes.size()), text))
      return std::nullopt;
  } else if (bytes.starts_with("\xef\xbb\xbf")) {
    text = bytes.substr(3);
  } else if (encoding == "iso-8859-1") {
    char room[4];
    for (const char byte : bytes)
      text.append(room, encode_utf8(static_cast<unsigned char>(byte), room));
  } else if (encoding.empty() || encoding == "utf-8" || encoding == "us-ascii") {
    text = bytes;
  } else {
    return std::nullopt;
  }
  return is_xml_text(text) ? std::optional(std::move(text)) : std::nullopt;
}

}  // namespace

llvm::Expected<std::string> read_user_file(const std::string& path) {
  const auto buffer = llvm::MemoryBuffer::getFileOrSTDIN(path, false, false);
  if (!buffer)
    return failure(Exit::trouble, "cannot read '{0}': {1}", path, buffer.getError().message());
  return (*buffer)->getBuffer().str();
}

std::string file_uri_of(const std::string& path) {
  llvm::SmallString<256> absolute(path);
  llvm::sys::fs::make_absolute(absolute);
  llvm::sys::path::remove_dots(absolute, true);
  std::string uri = "file://";
  for (const char c : absolute) {
    const bool is_plain = llvm::isAlnum(c) || llvm::StringRef("/-_.~+,=@").contains(c);
    uri += is_plain ? std::string(1, c) : "%" + llvm::toHex(llvm::StringRef(&c, 1));
  }
  return uri;
}

void LocalFiles::allow_literals_of(const xpath::Expr& expression) {
  if (expression.kind == xpath::ExprKind::literal) literals_.insert(expression.text);
  for (const xpath::Expr& operand : expression.operands) allow_literals_of(operand);
}

const tree::Tree* LocalFiles::parse(const std::string& path, std::string_view bytes,
                                    const tree::Vocabulary& vocabulary) {
  const std::string uri = path == "-" ? "" : file_uri_of(path);
  auto document = std::make_unique<tree::Tree>();
  document->rank = static_cast<std::uint32_t>(trees_.size());
  FaultAsNotice fault;
  if (!tree::read_tree({bytes, path, uri, {.external_entities = external_entities_}}, vocabulary,
                       *document, fault)) {
    problem_ = std::move(fault.notice);
    problem_.file = path;
    is_at_limit_ = fault.is_limit;
    return nullptr;
  }
  return (trees_[uri] = std::move(document)).get();
}

llvm::Expected<const tree::Tree*> LocalFiles::read_document(const std::string& path,
                                                            const tree::Vocabulary& vocabulary) {
  HEDGE_TRY(const std::string bytes, read_user_file(path));
  if (const tree::Tree* const document = parse(path, bytes, vocabulary)) return document;
  return llvm::make_error<Failure>(is_at_limit_ ? Exit::limit : Exit::trouble,
                                   std::vector{problem_});
}

const std::string* LocalFiles::find_bytes(std::string_view reference, std::string_view base) {
  const auto refuse = [&](std::string reason) {
    problem_.message = std::move(reason);
    return nullptr;
  };
  const std::string uri = apply_base(reference, base);
  if (is_remote(uri)) return refuse("only local files are read");
  if (uri.find('#') != uri.npos) return refuse("it has a fragment identifier");
  if (!external_entities_ && !literals_.contains(reference))
    return refuse("a computed name needs --external-entities");
  const std::string path = local_path(uri, "");
  if (const auto known = bytes_.find(path); known != bytes_.end()) return &known->second;
  Buffer<char> bytes;
  const FileResult result = read_regular_file(path.c_str(), tree::Builder::largest_size, bytes);
  if (result.status == FileResult::Status::read) return &(bytes_[path] = bytes.view());
  return refuse(result.status == FileResult::Status::unreadable ? result.reason
                                                                : "it is too large");
}

const tree::Tree* LocalFiles::find_tree(std::string_view reference, std::string_view base,
                                        const tree::Vocabulary& vocabulary) {
  const std::string uri = apply_base(reference, base);
  const std::string path = local_path(uri, "");
  const auto known = is_remote(uri) ? trees_.end() : trees_.find(file_uri_of(path));
  if (known != trees_.end()) return known->second.get();
  const std::string* const bytes = find_bytes(reference, base);
  return bytes == nullptr ? nullptr : parse(path, *bytes, vocabulary);
}

const std::string* LocalFiles::find_text(std::string_view reference, std::string_view base,
                                         std::string_view encoding) {
  const std::string* const bytes = find_bytes(reference, base);
  if (bytes == nullptr) return nullptr;
  const std::pair key = {bytes, llvm::StringRef(encoding).lower()};
  if (const auto known = texts_.find(key); known != texts_.end()) return &known->second;
  std::optional<std::string> text = decoded_text(*bytes, key.second);
  if (text) return &(texts_[key] = std::move(*text));
  problem_.message = "it is not text in UTF-8, ISO-8859-1, or UTF-16 with a byte order mark";
  return nullptr;
}

const tree::Tree& LocalFiles::document(Evaluator& evaluator, std::string_view reference,
                                       std::string_view base) {
  if (const tree::Tree* const found = find_tree(reference, base, evaluator.program().vocabulary()))
    return *found;
  evaluator.fail("FODC0002", "cannot read ", Quoted{reference}, ": ",
                 std::string_view(problem_.message));
}

std::string_view LocalFiles::text_file(Evaluator& evaluator, std::string_view reference,
                                       std::string_view base, std::string_view encoding) {
  if (const std::string* const found = find_text(reference, base, encoding)) return *found;
  evaluator.fail(find_bytes(reference, base) == nullptr ? "FOUT1170" : "FOUT1190", "cannot read ",
                 Quoted{reference}, ": ", std::string_view(problem_.message));
}

}  // namespace hedge::compiler
