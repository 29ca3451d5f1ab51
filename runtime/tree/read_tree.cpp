#include "runtime/tree/read_tree.h"

#include "runtime/reader/dtd/dtd.h"
#include "runtime/reader/reader.h"
#include "runtime/support/characters.h"
#include "runtime/tree/builder.h"

namespace hedge::tree {
namespace {

void mark_declared_id(const Dtd& dtd, const StartTag& tag, const Attribute& attribute,
                      NodeIndex node, Builder& builder) {
  using Type = AttributeDeclaration::Type;
  const ElementType* const type = dtd.find_element(tag.name.written);
  if (type == nullptr || !type->has_tokenized) return;
  const AttributeDeclaration* const declared =
      const_cast<Dtd&>(dtd).find_attribute(*type, attribute.name.written);
  if (declared == nullptr) return;
  if (declared->type == Type::id) builder.mark_id(node, IdKind::id);
  if (declared->type == Type::idref || declared->type == Type::idrefs) {
    builder.mark_id(node, IdKind::references);
  }
}

class TreeReader final : public Handler {
 public:
  TreeReader(const Source& source, FaultSink& faults) : source_(source), faults_(faults) {}

  bool read(const Vocabulary& vocabulary, Tree& tree) {
    builder_.begin(tree, vocabulary);
    builder_.start_document(source_.uri);
    ReaderOptions options = source_.options;
    options.well_formed_only = true;
    reader_.reset(options);
    reader_.keep_comments(vocabulary.keeps_comments || vocabulary.keeps_text_nodes);
    if (!reader_.set_base(source_.path)) return refuse("out of memory");
    if (source_.is_fragment) {
      feed_fragment();
    } else {
      reader_.feed(source_.bytes);
    }
    reader_.finish();
    if (has_failed_) return false;
    const Builder::Status status = builder_.finish();
    if (status == Builder::Status::too_large) return refuse("the document's tree is too large");
    return status == Builder::Status::good || refuse("out of memory");
  }

 private:
  // An element that gives no node goes around it, after any text declaration.
  void feed_fragment() {
    std::string_view content = source_.bytes;
    if (content.starts_with("<?xml") && content.size() > 5 && is_space(content[5])) {
      const std::size_t end = content.find("?>");
      const std::string_view declaration(content.data(), end == content.npos ? 0 : end + 2);
      if (declaration.find("encoding") != content.npos &&
          declaration.find("standalone") == content.npos) {
        content.remove_prefix(declaration.size());
      }
    }
    reader_.feed("<fragment>");
    reader_.feed(content);
    reader_.feed("</fragment>");
  }

  bool refuse(std::string_view message) {
    report({Severity::limit, "limit", {}, message});
    return false;
  }
  bool is_wrapper() const { return source_.is_fragment && reader_.depth() == 1; }

  void report(const Fault& fault) override {
    if (fault.severity <= Severity::invalid) return;
    has_failed_ = true;
    faults_.report(fault);
  }

  void doctype(const Dtd& dtd) override { dtd_ = &dtd; }

  void start_element(const StartTag& tag) override {
    if (!is_wrapper()) add_start_tag(tag, dtd_, builder_);
  }
  void end_element() override {
    if (!is_wrapper()) builder_.end();
  }
  void text(std::string_view text, TextForm /*form*/, std::uint64_t offset) override {
    builder_.text(text, offset);
  }
  void comment(std::string_view text, std::uint64_t offset) override {
    builder_.comment(text, offset);
  }
  void instruction(std::string_view target, std::string_view data, std::uint64_t offset) override {
    builder_.instruction(target, data, offset);
  }

  const Source& source_;
  FaultSink& faults_;
  Reader reader_{*this};
  Builder builder_;
  const Dtd* dtd_ = nullptr;
  bool has_failed_ = false;
};

}  // namespace

void add_start_tag(const StartTag& tag, const Dtd* dtd, Builder& builder) {
  builder.start_element(builder.spell(Kind::element, tag.name.written, tag.name.uri), tag.offset);
  for (const Attribute& binding : tag.bindings) {
    builder.bind(binding.name.prefix.empty() ? "" : binding.name.local, binding.value);
  }
  for (const Attribute& attribute : tag.attributes) {
    const SpellingId name =
        builder.spell(Kind::attribute, attribute.name.written, attribute.name.uri);
    const NodeIndex node = builder.attribute(name, attribute.value, attribute.offset);
    if (dtd != nullptr) mark_declared_id(*dtd, tag, attribute, node, builder);
  }
}

bool read_tree(const Source& source, const Vocabulary& vocabulary, Tree& tree, FaultSink& faults) {
  return TreeReader(source, faults).read(vocabulary, tree);
}

}  // namespace hedge::tree
