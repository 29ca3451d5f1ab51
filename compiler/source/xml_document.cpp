// Each element of the tree has a first attribute with no name, whose value holds the number of its
// record. The records have what pugixml does not know of: namespaces and locations.
#include "compiler/source/xml_document.h"

#include <llvm/ADT/StringSet.h>

#include <charconv>
#include <cstring>
#include <deque>
#include <pugixml.hpp>
#include <utility>

#include "compiler/source/nesting.h"
#include "runtime/reader/reader.h"

namespace hedge::compiler {

struct XmlTree {
  struct Name {
    std::string_view uri;
    Location location;
  };
  struct Binding {
    std::string_view prefix;
    std::string_view uri;
    const Binding* outer;
  };
  struct Element {
    pugi::xml_node node;
    Name name;
    std::size_t first_attribute;
    const Binding* bindings;
  };

  pugi::xml_document document;
  std::vector<Element> elements;
  std::vector<Name> attributes;
  std::deque<Binding> bindings;
  llvm::StringSet<> texts;  // prefixes and namespaces
};

namespace {

std::string_view local_part(const char* name) {
  const char* const colon = std::strchr(name, ':');
  return colon == nullptr ? name : colon + 1;
}

std::uint32_t number_of(pugi::xml_node node) { return node.first_attribute().as_uint(); }

class TreeBuilder final : public Handler {
 public:
  TreeBuilder(const Sources& sources, FileId file, SkipsContent skips_content, XmlTree& tree)
      : sources_(sources),
        file_(file),
        skips_content_(skips_content),
        tree_(tree),
        parent_(tree.document) {}

  llvm::Error build() {
    reader_.reset({.is_schema_file = true});
    reader_.feed(sources_[file_].bytes);
    reader_.finish();
    return failure_ ? make_error(std::move(*failure_)) : llvm::Error::success();
  }

 private:
  void start_element(const StartTag& tag) override {
    if (skipped_depth_ != 0) {
      ++skipped_depth_;
      return;
    }
    if (skips_content_ != nullptr && skips_content_(tag.name.uri, tag.name.local))
      skipped_depth_ = 1;
    const Location location = locate(tag.offset);
    if (llvm::Error too_deep = check_nesting(sources_, reader_.depth(), location)) {
      return fail(diagnostics_of(std::move(too_deep)).front());
    }
    add_text();
    const XmlTree::Binding* bindings = scopes_.empty() ? nullptr : scopes_.back();
    for (const Attribute& binding : tag.bindings) {
      const std::string_view prefix = binding.name.prefix.empty() ? "" : binding.name.local;
      bindings = &tree_.bindings.emplace_back(
          XmlTree::Binding{intern(prefix), intern(binding.value), bindings});
    }
    scopes_.push_back(bindings);
    parent_ = parent_.append_child(terminated(tag.name.written));
    char number[16];
    const char* const end = std::to_chars(number, std::end(number), tree_.elements.size()).ptr;
    parent_.append_attribute("").set_value(number, end - number);
    tree_.elements.push_back(
        {parent_, {intern(tag.name.uri), location}, tree_.attributes.size(), bindings});
    for (const Attribute& attribute : tag.attributes) {
      parent_.append_attribute(terminated(attribute.name.written))
          .set_value(attribute.value.data(), attribute.value.size());
      tree_.attributes.push_back({intern(attribute.name.uri), locate(attribute.offset)});
    }
  }

  void end_element() override {
    if (skipped_depth_ != 0 && --skipped_depth_ != 0) return;
    add_text();
    parent_ = parent_.parent();
    scopes_.pop_back();
  }

  void text(std::string_view text, TextForm, std::uint64_t) override {
    if (skipped_depth_ == 0) text_ += text;
  }

  void report(const Fault& fault) override {
    if (fault.severity == Severity::warning) return;
    fail({.location = location_of(file_, fault.position),
          .message = std::string(fault.message),
          .is_limit = fault.severity == Severity::limit});
  }

  void fail(Diagnostic diagnostic) {
    if (!failure_) failure_ = std::move(diagnostic);
    reader_.stop();
  }

  void add_text() {
    if (text_.empty()) return;
    parent_.append_child(pugi::node_pcdata).set_value(text_.data(), text_.size());
    text_.clear();
  }

  Location locate(std::uint64_t offset) { return location_of(file_, reader_.locate(offset)); }

  const char* terminated(std::string_view name) { return name_.assign(name).c_str(); }

  std::string_view intern(std::string_view text) {
    if (text.empty()) return "";
    if (text != last_interned_) last_interned_ = tree_.texts.insert(text).first->getKey();
    return last_interned_;
  }

  const Sources& sources_;
  FileId file_;
  SkipsContent skips_content_;
  std::size_t skipped_depth_ = 0;
  XmlTree& tree_;
  pugi::xml_node parent_;
  Reader reader_{*this};
  std::vector<const XmlTree::Binding*> scopes_;
  std::string text_;
  std::string name_;
  std::string_view last_interned_;
  std::optional<Diagnostic> failure_;
};

}  // namespace

std::string_view XmlElement::uri() const { return tree_->elements[number_].name.uri; }

std::string_view XmlElement::local() const {
  return local_part(tree_->elements[number_].node.name());
}

Location XmlElement::location() const { return tree_->elements[number_].name.location; }

std::optional<XmlElement> XmlElement::parent() const {
  if (number_ == 0) return std::nullopt;
  return XmlElement(tree_, number_of(tree_->elements[number_].node.parent()));
}

std::vector<XmlElement> XmlElement::children() const {
  std::vector<XmlElement> children;
  for (const pugi::xml_node child : tree_->elements[number_].node.children()) {
    if (child.type() == pugi::node_element) children.push_back({tree_, number_of(child)});
  }
  return children;
}

std::string XmlElement::text() const {
  std::string text;
  for (const pugi::xml_node child : tree_->elements[number_].node.children()) text += child.value();
  return text;
}

std::vector<XmlAttribute> XmlElement::attributes() const {
  const XmlTree::Element& element = tree_->elements[number_];
  std::vector<XmlAttribute> attributes;
  for (auto node = element.node.first_attribute(); (node = node.next_attribute());) {
    const XmlTree::Name& name = tree_->attributes[element.first_attribute + attributes.size()];
    attributes.push_back({name.uri, local_part(node.name()), node.value(), name.location});
  }
  return attributes;
}

std::optional<std::string_view> XmlElement::attribute(std::string_view local,
                                                      std::string_view uri) const {
  const XmlTree::Element& element = tree_->elements[number_];
  std::size_t index = element.first_attribute;
  for (auto node = element.node.first_attribute(); (node = node.next_attribute()); ++index) {
    if (tree_->attributes[index].uri == uri && local_part(node.name()) == local)
      return node.value();
  }
  return std::nullopt;
}

std::optional<std::string_view> XmlElement::resolve_prefix(std::string_view prefix) const {
  for (const auto* binding = tree_->elements[number_].bindings; binding; binding = binding->outer) {
    if (binding->prefix != prefix) continue;
    // XML 1.1 can undeclare a prefix.
    return binding->uri.empty() && !prefix.empty() ? std::nullopt : std::optional(binding->uri);
  }
  if (prefix.empty()) return "";
  return prefix == "xml" ? std::optional(xml_namespace) : std::nullopt;
}

std::map<std::string, std::string> XmlElement::bindings() const {
  std::map<std::string, std::string> bindings = {{"xml", std::string(xml_namespace)}};
  for (const auto* binding = tree_->elements[number_].bindings; binding; binding = binding->outer) {
    bindings.emplace(binding->prefix, binding->uri);
  }
  std::erase_if(bindings, [](const auto& one) { return !one.first.empty() && one.second.empty(); });
  bindings.emplace("", "");
  return bindings;
}

XmlDocument::XmlDocument(std::unique_ptr<XmlTree> tree) : tree_(std::move(tree)) {}
XmlDocument::~XmlDocument() = default;

XmlElement XmlDocument::root() const { return {tree_.get(), 0}; }

llvm::Expected<std::unique_ptr<XmlDocument>> read_xml(const Sources& sources, FileId file,
                                                      SkipsContent skips_content) {
  auto tree = std::make_unique<XmlTree>();
  HEDGE_CHECK(TreeBuilder(sources, file, skips_content, *tree).build());
  return std::make_unique<XmlDocument>(std::move(tree));
}

}  // namespace hedge::compiler
