#include "compiler/terms/term_documents.h"

#include <utility>
#include <vector>

#include "compiler/source/xml_document.h"
#include "runtime/support/characters.h"

namespace hedge::compiler::terms {
namespace {

TermId term_of(XmlElement element, Terms& terms, Diagnostic& why_not) {
  const char* extra = !element.attributes().empty() ? "an attribute"
                      : element.text().find_first_not_of(" \t\r\n") != std::string::npos ? "text"
                                                                                         : nullptr;
  if (extra != nullptr) {
    why_not = {element.location(), format("element '{0}' has {1}, and a term has only elements",
                                          element.local(), extra)};
    return none<TermId>;
  }
  std::vector<TermId> children;
  for (const XmlElement child : element.children()) {
    children.push_back(term_of(child, terms, why_not));
    if (children.back() == none<TermId>) return none<TermId>;
  }
  return terms.tree(std::string(element.local()), std::string(element.uri()), std::move(children));
}

// An output can be exponentially deeper than its input, so this keeps a stack of its own.
class TermWriter {
 public:
  TermWriter(const Terms& terms, TermFormat form) : terms_(terms), form_(form) {}

  std::string write(TermId tree) {
    open(tree);
    while (!open_.empty()) {
      const Term& term = *open_.back().first;
      const std::size_t next = open_.back().second++;
      if (next == term.arguments.size()) {
        close(term);
        continue;
      }
      if (form_ == TermFormat::term && next != 0) text_ += ", ";
      open(term.arguments[next]);
    }
    return std::move(text_);
  }

 private:
  const Symbol& symbol_of(const Term& term) const { return terms_.symbols[term.symbol()]; }

  void open(TermId id) {
    const Symbol& symbol = symbol_of(terms_[id]);
    if (form_ == TermFormat::xml) {
      start_tag(symbol);
    } else if (form_ == TermFormat::term) {
      if (!symbol.uri.empty()) text_ += "{" + symbol.uri + "}";
      text_ += symbol.local;
      if (symbol.rank != 0) text_ += '(';
    } else if (symbol.rank == 0 && symbol.local != empty_word) {
      if (!text_.empty()) text_ += ' ';
      text_ += symbol.local;
    }
    if (symbol.rank != 0) open_.emplace_back(&terms_[id], 0);
  }

  void start_tag(const Symbol& symbol) {
    text_ += '<' + symbol.local;
    if (open_.empty() ? !symbol.uri.empty() : symbol.uri != symbol_of(*open_.back().first).uri) {
      text_ += " xmlns=\"";
      for (const char c : symbol.uri) {
        const bool is_special = c == '&' || c == '<' || c == '"' || (is_space(c) && c != ' ');
        text_ += is_special ? format("&#{0};", int{c}) : std::string(1, c);
      }
      text_ += '"';
    }
    text_ += symbol.rank == 0 ? "/>" : ">";
  }

  void close(const Term& term) {
    if (form_ == TermFormat::xml) text_ += "</" + symbol_of(term).local + '>';
    if (form_ == TermFormat::term) text_ += ')';
    open_.pop_back();
  }

  const Terms& terms_;
  TermFormat form_;
  std::string text_;
  std::vector<std::pair<const Term*, std::size_t>> open_;  // each with its next argument
};

}  // namespace

llvm::Expected<TermId> read_term_document(const Sources& sources, FileId file, Terms& terms,
                                          Diagnostic& why_not) {
  HEDGE_TRY(const auto document, read_xml(sources, file));
  return term_of(document->root(), terms, why_not);
}

llvm::Expected<std::string> write_term(const Terms& terms, TermId tree, TermFormat form) {
  const std::uint64_t size = terms.tree_size(tree);
  if (size <= largest_tree) return TermWriter(terms, form).write(tree);
  return limit_error({}, format("the tree has {0}{1} nodes, and the limit is {2}",
                                size == UINT64_MAX ? "at least " : "", size, largest_tree));
}

}  // namespace hedge::compiler::terms
