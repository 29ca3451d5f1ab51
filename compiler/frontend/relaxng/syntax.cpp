// What the two syntaxes share: the rules for names and URIs, and the walk from file to file.
#include "compiler/frontend/relaxng/syntax.h"

#include <llvm/ADT/StringExtras.h>
#include <unicode/uchar.h>

#include <map>

#include "compiler/source/nesting.h"
#include "compiler/support/xml_names.h"
#include "runtime/support/characters.h"
#include "runtime/support/uri.h"
#include "runtime/support/utf8.h"

namespace hedge::compiler::relaxng {
namespace {

bool has_good_escapes(std::string_view uri) {
  for (std::size_t i = uri.find('%'); i != std::string_view::npos; i = uri.find('%', i + 1)) {
    if (i + 2 >= uri.size() || !llvm::isHexDigit(uri[i + 1]) || !llvm::isHexDigit(uri[i + 2])) {
      return false;
    }
  }
  return true;
}

// No compact schema starts with '<'. The bytes skipped are white space, byte order marks and the
// zeros of wide encodings.
bool is_xml(std::string_view bytes) {
  constexpr std::string_view skipped(" \t\r\n\xef\xbb\xbf\xfe\xff\0", 10);
  const std::size_t first = bytes.find_first_not_of(skipped);
  return first != std::string_view::npos && bytes[first] == '<';
}

class FileWalk {
 public:
  FileWalk(Sources& sources, Syntax& syntax) : sources_(sources), syntax_(syntax) {}

  llvm::Expected<NodeId> parse(FileId file, std::uint32_t depth) {
    roots_[file] = none<NodeId>;
    const std::size_t first = syntax_.nodes.size();
    const auto parser = is_xml(sources_[file].bytes) ? parse_xml : parse_compact;
    HEDGE_TRY(const NodeId root, parser(sources_, file, syntax_));
    for (std::size_t i = first, end = syntax_.nodes.size(); i < end; ++i) {
      const auto id = static_cast<NodeId>(i);
      const NodeKind kind = syntax_.nodes[id].kind;
      if (kind != NodeKind::include && kind != NodeKind::external_ref) continue;
      HEDGE_TRY(const NodeId target, follow(syntax_.nodes[id], depth + 1));
      syntax_.nodes[id].target = target;
    }
    return roots_[file] = root;
  }

 private:
  // Takes a copy, since parsing moves the nodes.
  llvm::Expected<NodeId> follow(Node reference, std::uint32_t depth) {
    HEDGE_CHECK(check_nesting(sources_, depth, reference.location));
    HEDGE_TRY(const FileId file, sources_.open_reference(reference.location, reference.text));
    const auto known = roots_.find(file);
    if (known == roots_.end()) return parse(file, depth);
    if (known->second != none<NodeId>) return known->second;
    return error_at(reference.location, "'{0}' refers to itself [RELAX NG {1}]",
                    sources_[file].path, reference.kind == NodeKind::include ? "4.7" : "4.6");
  }

  Sources& sources_;
  Syntax& syntax_;
  std::map<FileId, NodeId> roots_;  // none while a file's references are being followed
};

}  // namespace

NodeId Syntax::join(NodeKind kind, Location location, std::vector<NodeId> operands) {
  return operands.size() == 1 ? operands[0] : nodes.add({kind, location, std::move(operands)});
}

llvm::Expected<Syntax> parse_files(Sources& sources, FileId file) {
  Syntax syntax;
  HEDGE_TRY(syntax.root, FileWalk(sources, syntax).parse(file, 0));
  return syntax;
}

// RELAX NG cites the second edition of XML, where no name starts with a mark or a digit of any
// script. Letters that Unicode has gained since are allowed, as they are in documents.
bool starts_ncname(char32_t c) {
  if (c == ':' || !is_name_start(c)) return false;
  return c < 0x80 || (U_GET_GC_MASK(static_cast<UChar32>(c)) & (U_GC_M_MASK | U_GC_ND_MASK)) == 0;
}

bool is_ncname(std::string_view text) {
  return compiler::is_ncname(text) && starts_ncname(decode_utf8(text).code);
}

std::string_view prefix_of(std::string_view text) {
  text = trim(text);
  const std::size_t colon = text.find(':');
  return text.substr(0, colon == std::string_view::npos ? 0 : colon);
}

llvm::Error check_library_uri(std::string_view uri, Location location) {
  const std::size_t scheme = scheme_of(uri).size();
  const bool is_absolute = scheme > 0 && scheme + 1 < uri.size() && has_good_escapes(uri);
  if (uri.empty() || (is_absolute && uri.find('#') == std::string_view::npos)) {
    return llvm::Error::success();
  }
  return error_at(location,
                  "datatype library '{0}' must be an absolute URI without a fragment [RELAX NG 3]",
                  uri);
}

llvm::Error check_href(std::string_view href, Location location) {
  if (href.find('#') != std::string_view::npos) {
    return error_at(location, "'{0}' must not have a fragment identifier [RELAX NG 4.5]", href);
  }
  if (!has_good_escapes(href)) return error_at(location, "'{0}' is not a URI [RELAX NG 4.5]", href);
  return llvm::Error::success();
}

}  // namespace hedge::compiler::relaxng
