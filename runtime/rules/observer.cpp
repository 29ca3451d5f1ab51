#include "runtime/rules/observer.h"

#include <algorithm>
#include <cstdlib>
#include <new>
#include <utility>

#include "runtime/observers/skimming_extension.h"
#include "runtime/rules/runner.h"
#include "runtime/rules/skimmer.h"
#include "runtime/support/part_of.h"
#include "runtime/tree/read_tree.h"

namespace hedge::rules {
namespace {

// Adds the comments and processing instructions of a prolog that is known to be well-formed.
void add_prolog(std::string_view prolog, tree::Builder& builder) {
  bool is_in_subset = false;
  for (std::size_t at = 0; at < prolog.size(); ++at) {
    const std::string_view rest = part_of(prolog, at);
    const bool is_comment = rest.starts_with("<!--");
    if (rest[0] == '[' || rest[0] == ']') is_in_subset = rest[0] == '[';
    if (rest[0] == '"' || rest[0] == '\'') at += std::min(rest.find(rest[0], 1), rest.size());
    if (!is_comment && !rest.starts_with("<?")) continue;
    const std::size_t first = is_comment ? 4 : 2;
    std::string_view content =
        part_of(rest, first, rest.find(is_comment ? "-->" : "?>", first) - first);
    const std::size_t offset = std::exchange(at, at + first + content.size());
    const std::string_view target = part_of(content, 0, content.find_first_of(" \t\r\n"));
    if (is_in_subset || (!is_comment && target == "xml")) continue;
    if (is_comment) {
      builder.comment(content, offset);
    } else {
      builder.instruction(
          target, part_of(content, content.find_first_not_of(" \t\r\n", target.size())), offset);
    }
  }
}

class RulesObserver final : public SkimmingExtension {
 public:
  explicit RulesObserver(const hedge_options& options)
      : runner_(options), max_bytes_(options.max_rule_memory), skimmer_(builder_, options) {}

  bool open(std::string_view bytes, const hedge_options& options) {
    if (!runner_.open(bytes, options)) return false;
    vocabulary_ = runner_.program().vocabulary();
    return true;
  }

  void destroy() override {
    this->~RulesObserver();
    std::free(this);
  }
  bool stands_alone() const override { return runner_.header().stands_alone != 0; }

 private:
  Needs needs() const override {
    return {.whole_document = true,
            .tags = true,
            .text = true,
            .comments = vocabulary_.keeps_comments || vocabulary_.keeps_text_nodes,
            .source = true};
  }

  void start_document(const ObservedDocument& document) override {
    reader_ = &document.reader;
    reporter_ = &document.reporter;
    has_root_ = false;
  }

  // The tree starts only here, since the document's path is given after it has begun, and a
  // document that names its rules has read its prolog by the time that they are known.
  void start_tree(std::uint64_t root_offset) {
    has_root_ = true;
    uri_.clear();
    if (runner_.header().needs_uri != 0)
      reporter_->succeeded(xslt::append_file_uri(reader_->base(), uri_));
    builder_.begin(tree_, vocabulary_, max_bytes_);
    builder_.start_document(uri_.view());
    if (vocabulary_.keeps_comments && reader_->is_in_window(0)) {
      add_prolog(part_of(reader_->source(), 0, root_offset), builder_);
    }
  }

  Follow start(const ElementStart& element) override {
    if (!has_root_) start_tree(element.offset);
    tree::add_start_tag(*element.tag, reader_->dtd(), builder_);
    reporter_->succeeded(element.depth == 1
                             ? skimmer_.note_root(*element.tag, tree_.spelling_epoch())
                             : skimmer_.note_start(*element.tag, element.depth));
    check_size(element.offset);
    return Follow::nothing;
  }
  void end(const ElementEnd& element) override {
    builder_.end();
    skimmer_.note_end(element.depth);
  }
  void text(std::string_view text, std::uint64_t offset) override {
    builder_.text(text, offset);
    check_size(offset);
  }
  const char* skim(const char* input) override {
    const char* const stop = skimmer_.skim(*reader_, input);
    check_size(reader_->offset_of(stop));
    return stop;
  }
  void comment(std::string_view text, std::uint64_t offset) override {
    if (has_root_) builder_.comment(text, offset);
  }
  void instruction(std::string_view target, std::string_view data, std::uint64_t offset) override {
    if (has_root_) builder_.instruction(target, data, offset);
  }

  void end_document() override {
    if (!has_root_) return;
    if (builder_.finish() != tree::Builder::Status::good) return refuse();
    runner_.run(tree_, *reporter_);
  }

  void check_size(std::uint64_t offset) {
    if (builder_.status() != tree::Builder::Status::good || offset > UINT32_MAX) refuse();
  }

  void refuse() {
    if (builder_.status() == tree::Builder::Status::out_of_memory)
      return reporter_->out_of_memory();
    reporter_->report(Fault{
        Severity::limit,
        "rule-limit",
        {},
        "the document is too large to hold for its rules; --max-rule-memory raises the limit"});
  }

  Runner runner_;
  const std::uint64_t max_bytes_;
  tree::Vocabulary vocabulary_;
  Reader* reader_ = nullptr;
  Reporter* reporter_ = nullptr;
  bool has_root_ = false;
  Buffer<char> uri_;
  tree::Tree tree_;
  tree::Builder builder_;
  Skimmer skimmer_;
};

}  // namespace
}  // namespace hedge::rules

hedge::Extension* hedgert_make_rules(std::string_view program, const hedge_options& options) {
  using hedge::rules::RulesObserver;
  void* const memory = std::malloc(sizeof(RulesObserver));
  if (memory == nullptr) return nullptr;
  auto* const observer = new (memory) RulesObserver(options);
  if (observer->open(program, options)) return observer;
  observer->destroy();
  return nullptr;
}
