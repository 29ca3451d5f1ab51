// The schema's regular grammar has the symbols with their ranks, and reports whatever is not a term
// over them. This observer keeps the different subtrees of the document, and at the end of the root
// asks whether the context-free grammar derives the whole.
#include "runtime/context_free/membership.h"

#include <algorithm>
#include <cstdlib>
#include <new>
#include <tuple>

#include "runtime/context_free/subtrees.h"
#include "runtime/diagnostics/reporter.h"
#include "runtime/observers/extension.h"
#include "runtime/support/message.h"

namespace hedge::context_free {
namespace {

class Membership final : public Extension {
 public:
  explicit Membership(std::string_view program) : program_(program) {}

  void destroy() override {
    this->~Membership();
    std::free(this);
  }

  Needs needs() const override { return {.whole_document = true, .tags = true}; }

  void start_document(const ObservedDocument& document) override {
    reporter_ = &document.reporter;
    subtrees_.clear();
    positions_.clear();
    open_.clear();
    words_.clear();
    is_term_ = true;
  }

  Follow start(const ElementStart& element) override {
    if (!is_term_) return Follow::nothing;
    const OpenElement open{words_.size(), element.offset, reporter_->locate(element.offset)};
    const std::uint32_t symbol = find_symbol(element.tag->name.local, element.tag->name.uri, 0);
    is_term_ = symbol != absent && reporter_->succeeded(open_.push(open) && words_.push(symbol));
    return Follow::nothing;
  }

  void end(const ElementEnd& /*element*/) override {
    if (!is_term_) return;
    const OpenElement open = open_.back();
    open_.pop();
    const std::span<std::uint32_t> term(words_.data() + open.first, words_.size() - open.first);
    const Symbol& named = program_.symbols[term[0]];
    term[0] = find_symbol(text(named.local), text(named.uri), term.size() - 1);
    is_term_ = term[0] != absent && program_.symbols[term[0]].rank == term.size() - 1;
    if (!is_term_) return;
    const std::uint32_t subtree = subtrees_.add(term);
    words_.truncate(open.first);
    is_term_ =
        reporter_->succeeded(subtree != absent && words_.push(subtree) &&
                             (subtree < positions_.size() || positions_.push(open.position)));
    if (is_term_ && open_.empty()) judge(open.offset);
  }

 private:
  struct OpenElement {
    std::size_t first;  // in words_
    std::uint64_t offset;
    Position position;
  };

  std::string_view text(Slice slice) const { return text_of(program_.text, slice); }

  // The first symbol of this name with at least this rank.
  std::uint32_t find_symbol(std::string_view local, std::string_view uri, std::size_t rank) const {
    const View<Symbol>& all = program_.symbols;
    const Symbol* found = std::partition_point(all.begin(), all.end(), [&](const Symbol& symbol) {
      return std::tuple(text(symbol.local), text(symbol.uri), std::size_t{symbol.rank}) <
             std::tuple(local, uri, rank);
    });
    if (found == all.end() || text(found->local) != local || text(found->uri) != uri) return absent;
    return static_cast<std::uint32_t>(found - all.begin());
  }

  void judge(std::uint64_t offset) {
    switch (subtrees_.derive(program_)) {
      case Solver::Outcome::found: return;
      case Solver::Outcome::none: return reject(offset);
      case Solver::Outcome::out_of_memory: return reporter_->out_of_memory();
      case Solver::Outcome::over_budget:
        return reporter_->report(Fault{Severity::limit, "derivation-limit", positions_.back(),
                                       "the search for a derivation has run out of steps"});
    }
  }

  void reject(std::uint64_t offset) {
    if (!reporter_->admit()) return;
    Message message("the grammar does not derive this document");
    const std::uint32_t subtree = subtrees_.first_underived();
    if (subtree + 1 != subtrees_.size()) {
      const Symbol& symbol = program_.symbols[(*subtrees_.terms())[subtree][0]];
      message << "; no rule gives the element " << Quoted{text(symbol.local)} << " at line "
              << positions_[subtree].line << ", column " << positions_[subtree].column;
    }
    reporter_->add({"not-derived", offset, message.view()});
  }

  Program program_;
  Reporter* reporter_ = nullptr;
  Subtrees subtrees_;
  Buffer<Position> positions_;  // by subtree: where it first stands
  Buffer<OpenElement> open_;
  Buffer<std::uint32_t> words_;  // for each open element, its symbol and its children so far
  bool is_term_ = true;
};

}  // namespace
}  // namespace hedge::context_free

hedge::Extension* hedgert_make_context_free(std::string_view program,
                                            const hedge_options& /*options*/) {
  using hedge::context_free::Membership;
  void* memory = std::malloc(sizeof(Membership));
  return memory == nullptr ? nullptr : new (memory) Membership(program);
}
