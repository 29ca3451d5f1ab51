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
#include "compiler/source/xml_entities.h"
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

std::string_view prefix_part(const char* name) {
  const char* const colon = std::strchr(name, ':');
  return {name, colon == nullptr ? name : colon};
}

std::uint32_t number_of(pugi::xml_node node) { return node.first_attribute().as_uint(); }

class TreeReader final : public Handler {
 public:
  TreeReader(const Sources& sources, FileId file, SkipsContent skips_content, XmlBuilder& builder)
      : sources_(sources), file_(file), skips_content_(skips_content), builder_(builder) {}

  llvm::Error read(EntityResolver* entities = nullptr) {
    reader_.reset(
        {.external_entities = entities != nullptr, .is_schema_file = true, .resolver = entities});
    if (!reader_.set_base(sources_[file_].path)) return error_at({file_}, "out of memory");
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
    builder_.start(tag.name.uri, tag.name.written, location);
    for (const Attribute& binding : tag.bindings) {
      builder_.bind(binding.name.prefix.empty() ? "" : binding.name.local, binding.value);
    }
    for (const Attribute& attribute : tag.attributes) {
      builder_.add_attribute(attribute.name.uri, attribute.name.written, attribute.value,
                             locate(attribute.offset));
    }
  }

  void end_element() override {
    if (skipped_depth_ == 0 || --skipped_depth_ == 0) builder_.end();
  }

  void text(std::string_view text, TextForm, std::uint64_t) override {
    if (skipped_depth_ == 0) builder_.add_text(text);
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

  Location locate(std::uint64_t offset) { return location_of(file_, reader_.locate(offset)); }

  const Sources& sources_;
  FileId file_;
  SkipsContent skips_content_;
  std::size_t skipped_depth_ = 0;
  XmlBuilder& builder_;
  Reader reader_{*this};
  std::optional<Diagnostic> failure_;
};

// Opens entities as any other file of the schema, so that catalogs apply and the cache follows
// them.
class SourceEntities final : public EntityResolver {
 public:
  explicit SourceEntities(Sources& sources) : sources_(sources) {}

  bool resolve(std::string_view public_id, std::string_view system_id, std::string_view base,
               Buffer<char>& path) override {
    const std::optional<std::string> mapped = sources_.look_up({public_id, system_id, base});
    const FileId holder = sources_.find_in_memory(std::string(base)).value_or(none<FileId>);
    const std::optional<FileId> file = llvm::expectedToOptional(
        mapped ? sources_.open(*mapped) : sources_.open_reference({holder}, system_id));
    return file && path.append(sources_[*file].path);
  }
  bool supply(std::string_view path, std::string_view& bytes) override {
    const std::optional<FileId> file = sources_.find_in_memory(std::string(path));
    if (file) bytes = sources_[*file].bytes;
    return file.has_value();
  }

 private:
  Sources& sources_;
};

}  // namespace

XmlBuilder::XmlBuilder() : tree_(std::make_unique<XmlTree>()) {}
XmlBuilder::~XmlBuilder() = default;

void XmlBuilder::start(std::string_view uri, std::string_view name, Location location) {
  end_text();
  const XmlTree::Element* const parent = open_.empty() ? nullptr : &tree_->elements[open_.back()];
  pugi::xml_node node = parent == nullptr ? tree_->document.root() : parent->node;
  node = node.append_child(name_.assign(name).c_str());
  open_.push_back(tree_->elements.size());
  char number[16];
  const char* const end = std::to_chars(number, std::end(number), open_.back()).ptr;
  node.append_attribute("").set_value(number, end - number);
  const XmlTree::Binding* const bindings = parent == nullptr ? nullptr : parent->bindings;
  tree_->elements.push_back({node, {intern(uri), location}, tree_->attributes.size(), bindings});
}

void XmlBuilder::bind(std::string_view prefix, std::string_view uri) {
  const XmlTree::Binding*& bindings = tree_->elements.back().bindings;
  bindings = &tree_->bindings.emplace_back(XmlTree::Binding{intern(prefix), intern(uri), bindings});
}

void XmlBuilder::add_attribute(std::string_view uri, std::string_view name, std::string_view value,
                               Location location) {
  tree_->elements.back()
      .node.append_attribute(name_.assign(name).c_str())
      .set_value(value.data(), value.size());
  tree_->attributes.push_back({intern(uri), location});
}

void XmlBuilder::end() {
  end_text();
  open_.pop_back();
}

std::unique_ptr<XmlDocument> XmlBuilder::finish() {
  return std::make_unique<XmlDocument>(std::move(tree_));
}

void XmlBuilder::end_text() {
  if (text_.empty()) return;
  tree_->elements[open_.back()]
      .node.append_child(pugi::node_pcdata)
      .set_value(text_.data(), text_.size());
  text_.clear();
}

std::string_view XmlBuilder::intern(std::string_view text) {
  if (text.empty()) return "";
  if (text != last_interned_) last_interned_ = tree_->texts.insert(text).first->getKey();
  return last_interned_;
}

std::string_view XmlElement::uri() const { return tree_->elements[number_].name.uri; }

std::string_view XmlElement::local() const {
  return local_part(tree_->elements[number_].node.name());
}

std::string_view XmlElement::prefix() const {
  return prefix_part(tree_->elements[number_].node.name());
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

std::vector<XmlContent> XmlElement::content() const {
  std::vector<XmlContent> content;
  for (const pugi::xml_node child : tree_->elements[number_].node.children()) {
    content.push_back({std::nullopt, child.value()});
    if (child.type() == pugi::node_element) {
      content.back().element = XmlElement(tree_, number_of(child));
    }
  }
  return content;
}

std::vector<XmlAttribute> XmlElement::attributes() const {
  const XmlTree::Element& element = tree_->elements[number_];
  std::vector<XmlAttribute> attributes;
  for (auto node = element.node.first_attribute(); (node = node.next_attribute());) {
    const XmlTree::Name& name = tree_->attributes[element.first_attribute + attributes.size()];
    attributes.push_back(
        {name.uri, local_part(node.name()), node.value(), name.location, prefix_part(node.name())});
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
  XmlBuilder builder;
  HEDGE_CHECK(TreeReader(sources, file, skips_content, builder).read());
  return builder.finish();
}

llvm::Expected<std::unique_ptr<XmlDocument>> read_xml_with_entities(Sources& sources, FileId file) {
  llvm::Expected<std::unique_ptr<XmlDocument>> plain = read_xml(sources, file);
  if (plain || sources.options().is_named_by_document ||
      sources[file].bytes.find("<!DOCTYPE") == std::string::npos) {
    return plain;
  }
  llvm::consumeError(plain.takeError());
  XmlBuilder builder;
  SourceEntities entities(sources);
  HEDGE_CHECK(TreeReader(sources, file, nullptr, builder).read(&entities));
  return builder.finish();
}

}  // namespace hedge::compiler
