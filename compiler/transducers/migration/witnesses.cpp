#include "compiler/transducers/migration/witnesses.h"

#include <algorithm>
#include <set>

#include "compiler/analysis/documents/element_index.h"
#include "compiler/analysis/documents/repair_identities.h"
#include "compiler/analysis/values/likely_texts.h"
#include "compiler/analysis/values/value_texts.h"

namespace hedge::compiler::migration {
namespace {

constexpr unsigned value_rounds = 8;

enum class Style : std::uint8_t { indented, exact, prefixed };

// Unlike write_document, it adds no white space unless asked, and declares each prefix on the
// element that uses it, since a stylesheet can see both.
class WitnessWriter {
 public:
  WitnessWriter(const Names& names, const std::map<std::string, std::string>& prefixes, Style style)
      : names_(names), prefixes_(prefixes), style_(style) {}

  std::string write(const Node& document) {
    out_ = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
    for (const Node& child : document.children) {
      add(child, "", 0);
      out_ += '\n';
    }
    return std::move(out_);
  }

 private:
  using Declarations = std::map<std::string, std::string>;  // by prefix

  static std::string escaped(std::string_view text, bool is_attribute) {
    std::string safe;
    for (const char c : text) {
      const bool is_special = c == '\r' || (is_attribute && (c == '"' || c == '\t' || c == '\n'));
      safe += c == '&'     ? "&amp;"
              : c == '<'   ? "&lt;"
              : c == '>'   ? "&gt;"
              : is_special ? format("&#{0};", int{c})
                           : std::string(1, c);
    }
    return safe;
  }

  const std::string& uri_of(NameId name) const { return names_.uri(names_.space(name)); }

  std::string local_of(NameId name, std::size_t number = 0) const {
    if (!names_.is_wildcard(name)) return names_.local(name);
    return number == 0 ? "any-name" : format("any-name-{0}", number + 1);
  }

  std::string prefixed(NameId name, Declarations& declarations, std::size_t number = 0) const {
    const std::string& uri = uri_of(name);
    if (uri.empty() || uri == xml_uri) return (uri.empty() ? "" : "xml:") + local_of(name, number);
    const auto wanted = prefixes_.find(uri);
    const std::string prefix = wanted != prefixes_.end() ? wanted->second
                               : uri == xsi_uri && style_ != Style::prefixed
                                   ? "xsi"
                                   : format("n{0}", index_of(names_.space(name)));
    declarations[prefix] = uri;
    return prefix + ":" + local_of(name, number);
  }

  std::string attributes_of(const Node& node, Declarations& declarations) const {
    std::string text;
    if (node.xsi_type != none<NameId>) {
      text += " " + prefixed(names_.find(xsi_uri, "type"), declarations) + "=\"" +
              prefixed(node.xsi_type, declarations) + '"';
    }
    std::map<NameId, std::size_t> counts;
    for (const Attribute& attribute : node.attributes) {
      const std::size_t number = counts[attribute.name]++;
      if (number != 0 && !names_.is_wildcard(attribute.name)) continue;
      declarations.insert(attribute.value.literal.bindings.begin(),
                          attribute.value.literal.bindings.end());
      text += " " + prefixed(attribute.name, declarations, number) + "=\"" +
              escaped(attribute.value.literal.text, true) + '"';
    }
    for (const Node& child : node.children)
      declarations.insert(child.text.literal.bindings.begin(), child.text.literal.bindings.end());
    return text;
  }

  void add(const Node& node, const std::string& outer_default, std::size_t depth) {
    if (node.is_text()) {
      out_ += node.markup.comment ? node.text.literal.text : escaped(node.text.literal.text, false);
      return;
    }
    Declarations declarations;
    const std::string attributes = attributes_of(node, declarations);
    const bool has_plain_type = node.xsi_type != none<NameId> && uri_of(node.xsi_type).empty();
    const bool has_prefix = style_ == Style::prefixed || has_plain_type ||
                            declarations.contains("") || prefixes_.contains(uri_of(node.name)) ||
                            uri_of(node.name) == xml_uri;
    const std::string name = has_prefix ? prefixed(node.name, declarations) : local_of(node.name);
    const std::string own_default =
        declarations.try_emplace("", has_prefix ? "" : uri_of(node.name)).first->second;
    if (own_default == outer_default) declarations.erase("");
    out_ += '<' + name;
    for (const auto& [prefix, uri] : declarations)
      out_ += (prefix.empty() ? " xmlns" : " xmlns:" + prefix) + "=\"" + escaped(uri, true) + '"';
    out_ += attributes + (node.children.empty() ? "/>" : ">");
    if (node.children.empty()) return;
    const bool indents =
        style_ == Style::indented && std::ranges::none_of(node.children, &Node::is_text);
    for (const Node& child : node.children) {
      for (std::uint64_t i = 0; i < child.copies; ++i) {
        if (indents) out_ += '\n' + std::string(2 * depth + 2, ' ');
        add(child, own_default, depth + 1);
      }
    }
    if (indents) out_ += '\n' + std::string(2 * depth, ' ');
    out_ += "</" + name + '>';
  }

  const Names& names_;
  const std::map<std::string, std::string>& prefixes_;
  Style style_;
  std::string out_;
};

// Whether an error of the validator is about what the solver has found.
bool is_about(const ValidationError& error, const Failure& failure, const Names& names) {
  using Kind = Failure::Kind;
  const auto mentions = [&](NameId name) {
    if (name == none<NameId> || names.is_wildcard(name)) return true;
    const std::string& local = names.local(name);
    return error.message.find("'" + local + "'") != std::string::npos ||
           error.message.find(":" + local + "'") != std::string::npos;
  };
  const std::string& code = error.code;
  switch (failure.kind) {
    case Kind::unexpected_element:
      return (code == "unexpected-element" || code == "wrong-namespace" ||
              code == "invalid-type") &&
             mentions(failure.name);
    case Kind::missing_element:
      return (code == "unexpected-element" || code == "incomplete-content" ||
              code == "wrong-namespace") &&
             mentions(failure.name);
    case Kind::unexpected_text: return code == "unexpected-text";
    case Kind::invalid_text:
      return (code == "invalid-value" || code == "unexpected-text") &&
             error.path.find('@') == std::string::npos && mentions(failure.parent);
    case Kind::unexpected_attribute:
      return (code == "unexpected-attribute" || code == "wrong-namespace") &&
             mentions(failure.name);
    case Kind::missing_attribute: return code == "missing-attribute" && mentions(failure.name);
    case Kind::invalid_attribute: return code == "invalid-value" && mentions(failure.name);
    case Kind::invalid_type: return code == "invalid-type";
    default: return false;
  }
}

}  // namespace

Witnesses::Witnesses(Setting& setting, xslt::Transformer& transformer, SchemaView from,
                     SchemaView to, std::map<std::string, std::string> prefixes)
    : setting_(setting),
      transformer_(transformer),
      old_validator_(from),
      new_validator_(to),
      prefixes_(std::move(prefixes)) {}

std::optional<Confirmed> Witnesses::run(const std::string& input, const Failure& failure) {
  using Status = xslt::Transformed::Status;
  was_input_valid_ = old_validator_(input).is_valid();
  if (!was_input_valid_) return std::nullopt;
  const xslt::Transformed output = transformer_.run(input);
  const bool may_stop =
      failure.kind == Failure::Kind::late_attribute || failure.kind == Failure::Kind::invalid_name;
  if (output.status == Status::failed && may_stop)
    return Confirmed{{input, "", "/", "the stylesheet fails: " + output.text}, true};
  if (output.status != Status::done) return std::nullopt;
  const ValidationResult result = new_validator_(output.text);
  if (!result.is_invalid() && result.verdict != HEDGE_MALFORMED) return std::nullopt;
  const auto error = std::ranges::find_if(result.errors, [&](const ValidationError& one) {
    return is_about(one, failure, setting_.grammar.names);
  });
  if (error != result.errors.end())
    return Confirmed{{input, output.text, error->path, error->message}, true};
  return Confirmed{{input, output.text, result.path.empty() ? "/" : result.path, result.message},
                   result.verdict == HEDGE_MALFORMED};
}

std::optional<Confirmed> Witnesses::try_out(Node document, const Failure& failure) {
  std::optional<Confirmed> best;
  for (const bool repairs : {false, true}) {
    const auto root = std::ranges::find_if_not(document.children, &Node::is_text);
    if (repairs && (was_input_valid_ || root == document.children.end())) break;
    if (repairs)
      repair_identities(
          *root, generator_ ? *generator_ : generator_.emplace(setting_.grammar, setting_.texts),
          random_);
    for (const Style style : {Style::indented, Style::prefixed, Style::exact}) {
      if (style == Style::prefixed && failure.kind != Failure::Kind::invalid_name) continue;
      std::optional<Confirmed> found =
          run(WitnessWriter(setting_.grammar.names, prefixes_, style).write(document), failure);
      if (found && found->is_as_predicted) return found;
      if (found) best = std::move(found);
    }
  }
  return best;
}

// The first round makes each value as long as it can be, and the others pick some at random.
void Witnesses::vary_values(Node& node, unsigned round) {
  const ValueTypes& types = setting_.grammar.values;
  for (Value* value : values_in(node)) {
    if (value->type == none<ValueTypeId> || (round > 2 && random_.one_in(2))) continue;
    std::vector<Literal> texts = likely_texts(types, {&value->type, 1});
    texts.push_back({std::string(1000, 'x')});
    std::erase_if(texts, [&](const Literal& text) {
      return text.text.size() > 5000 || !setting_.texts.accepts(value->type, text);
    });
    if (const std::optional<Literal> text = random_text(types, {&value->type, 1}, random_.next()))
      texts.push_back(*text);
    if (texts.empty()) continue;
    value->literal =
        round == 0
            ? std::ranges::max(texts, {}, [](const Literal& text) { return text.text.size(); })
        : round == 1 ? texts.back()
                     : random_.pick(texts);
  }
  for (Node& child : node.children) {
    if (!child.is_text()) vary_values(child, round);
  }
}

std::optional<Confirmed> Witnesses::confirm(const Node& document, const Failure& failure) {
  std::optional<Confirmed> best = try_out(document, failure);
  for (unsigned round = 0; round < value_rounds && !(best && best->is_as_predicted); ++round) {
    Node varied = document;
    vary_values(varied, round);
    std::optional<Confirmed> found = try_out(std::move(varied), failure);
    if (found && (!best || found->is_as_predicted)) best = std::move(found);
  }
  return best;
}

}  // namespace hedge::compiler::migration
