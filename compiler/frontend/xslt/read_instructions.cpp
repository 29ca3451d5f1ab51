// The instructions in the body of a template, a function or a variable.
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

#include "compiler/frontend/xslt/expressions.h"
#include "compiler/frontend/xslt/reader.h"
#include "runtime/support/characters.h"

namespace hedge::compiler::xslt {
namespace {

constexpr std::pair<std::string_view, InstructionKind> instruction_kinds[] = {
    {"analyze-string", InstructionKind::analyze_string},
    {"apply-templates", InstructionKind::apply_templates},
    {"attribute", InstructionKind::attribute},
    {"call-template", InstructionKind::call_template},
    {"choose", InstructionKind::choose},
    {"comment", InstructionKind::comment},
    {"copy", InstructionKind::copy},
    {"copy-of", InstructionKind::copy_of},
    {"document", InstructionKind::document},
    {"element", InstructionKind::element},
    {"for-each", InstructionKind::for_each},
    {"for-each-group", InstructionKind::for_each_group},
    {"if", InstructionKind::choose},
    {"map", InstructionKind::map},
    {"map-entry", InstructionKind::map_entry},
    {"message", InstructionKind::terminate},
    {"namespace", InstructionKind::binding},
    {"next-match", InstructionKind::next_match},
    {"perform-sort", InstructionKind::for_each},
    {"processing-instruction", InstructionKind::instruction},
    {"sequence", InstructionKind::sequence},
    {"text", InstructionKind::text},
    {"value-of", InstructionKind::value_of},
    {"variable", InstructionKind::variable},
};

bool preserves_space(XmlElement element) {
  for (std::optional<XmlElement> at = element; at; at = at->parent()) {
    if (const auto value = at->attribute("space", xml_namespace)) return *value == "preserve";
  }
  return false;
}

// The namespaces that an attribute of the element or of its ancestors lists by their prefixes.
std::set<std::string> listed_namespaces(XmlElement element, std::string_view attribute) {
  std::set<std::string> uris;
  for (std::optional<XmlElement> at = element; at; at = at->parent()) {
    const auto list = at->attribute(attribute, at->uri() == xsl_namespace ? "" : xsl_namespace);
    if (!list) continue;
    llvm::SmallVector<llvm::StringRef> words;
    llvm::SplitString(*list, words);
    for (const auto& [prefix, uri] : at->bindings()) {
      if (llvm::is_contained(words, "#all") ||
          llvm::is_contained(words, prefix.empty() ? "#default" : prefix)) {
        uris.insert(uri);
      }
    }
  }
  return uris;
}

llvm::Error misplaced(XmlElement child, XmlElement parent) {
  return error_at(child.location(), "'{0}' is not allowed here in 'xsl:{1}'", child.local(),
                  parent.local());
}

// Those that their parent reads, and that are no part of its body.
bool belongs_to_parent(XmlElement child, XmlElement parent) {
  if (is_xsl(child, "param")) return is_xsl(parent, "template") || is_xsl(parent, "function");
  return is_xsl(child, "sort") && (is_xsl(parent, "for-each") || is_xsl(parent, "for-each-group") ||
                                   is_xsl(parent, "perform-sort"));
}

}  // namespace

llvm::Expected<Body> StylesheetReader::body(XmlElement parent) {
  Body instructions;
  for (const XmlContent& part : parent.content()) {
    if (part.element && belongs_to_parent(*part.element, parent)) {
      if (llvm::any_of(instructions,
                       [](const Instruction& one) { return one.kind != InstructionKind::text; })) {
        return misplaced(*part.element, parent);
      }
      instructions.clear();
    } else if (part.element) {
      HEDGE_CHECK(add_instruction(*part.element, instructions));
    } else if (!trim(part.text).empty() || preserves_space(parent)) {
      HEDGE_CHECK(add_text(parent, part.text, instructions));
    }
  }
  return instructions;
}

llvm::Error StylesheetReader::add_text(XmlElement parent, std::string_view text, Body& body) {
  Instruction& instruction =
      body.emplace_back(Instruction{InstructionKind::text, parent.location()});
  if (is_yes(inherited(parent, "expand-text").value_or(""))) {
    return value_template(parent, text).moveInto(instruction.value);
  }
  if (!text.empty()) instruction.value.push_back(string_literal(text));
  return llvm::Error::success();
}

llvm::Error StylesheetReader::add_instruction(XmlElement element, Body& body) {
  if (element.uri() != xsl_namespace) {
    HEDGE_TRY(const bool is_read,
              host_.read_instruction ? host_.read_instruction(element, body) : false);
    if (is_read) return llvm::Error::success();
    return read_literal_element(
        element, body.emplace_back(Instruction{InstructionKind::element, element.location()}));
  }
  if (element.local() == "fallback") return llvm::Error::success();
  const auto* const known = llvm::find_if(
      instruction_kinds, [&](const auto& entry) { return entry.first == element.local(); });
  if (known == std::end(instruction_kinds)) {
    return error_at(element.location(), "xsl:{0} is not supported here", element.local());
  }
  HEDGE_CHECK(check_attributes(element));
  if (known->second == InstructionKind::text) {
    if (!element.children().empty()) return misplaced(element.children()[0], element);
    return add_text(element, element.text(), body);
  }
  Instruction instruction{known->second, element.location()};
  HEDGE_CHECK(read_instruction(element, instruction));
  if (instruction.kind != InstructionKind::terminate || is_yes(token_of(element, "terminate"))) {
    body.push_back(std::move(instruction));
  } else if (token_of(element, "terminate").find('{') != std::string_view::npos) {
    return error_at(element.location(), "a computed 'terminate' is not supported");
  }
  return llvm::Error::success();
}

llvm::Error StylesheetReader::read_instruction(XmlElement element, Instruction& instruction) {
  instruction.copies_namespaces = is_yes(element.attribute("copy-namespaces").value_or("yes"));
  switch (instruction.kind) {
    case InstructionKind::element:
    case InstructionKind::attribute: HEDGE_CHECK(read_named_node(element, instruction)); break;
    case InstructionKind::instruction:
    case InstructionKind::binding:
      HEDGE_CHECK(required(element, "name").takeError());
      HEDGE_CHECK(template_in(element, "name").moveInto(instruction.value));
      break;
    case InstructionKind::copy_of:
      return expression(element, "select").moveInto(instruction.select.emplace());
    case InstructionKind::map_entry:
      HEDGE_CHECK(expression(element, "key").moveInto(instruction.key.emplace()));
      break;
    case InstructionKind::variable:
      return variable(element).moveInto(instruction.variables.emplace_back());
    case InstructionKind::choose: return read_choice(element, instruction);
    case InstructionKind::for_each_group: return read_grouping(element, instruction);
    case InstructionKind::for_each: return read_sorted(element, instruction);
    case InstructionKind::apply_templates:
    case InstructionKind::call_template:
    case InstructionKind::next_match: return read_invocation(element, instruction);
    case InstructionKind::analyze_string: return read_analysis(element, instruction);
    default: break;
  }
  return read_content(element, instruction);
}

llvm::Error StylesheetReader::read_content(XmlElement element, Instruction& instruction) {
  HEDGE_TRY(instruction.select, optional_expression(element, "select"));
  HEDGE_TRY(instruction.body, body(element));
  if (instruction.select && !instruction.body.empty()) {
    return error_at(element.location(), "xsl:{0} has either 'select' or content, not both",
                    element.local());
  }
  if (instruction.kind != InstructionKind::value_of &&
      instruction.kind != InstructionKind::attribute) {
    return llvm::Error::success();
  }
  return template_in(element, "separator", instruction.select ? " " : "")
      .moveInto(instruction.value);
}

llvm::Error StylesheetReader::read_literal_element(XmlElement element, Instruction& instruction) {
  const std::string uri(element.uri());
  if (listed_namespaces(element, "extension-element-prefixes").contains(uri)) {
    return error_at(element.location(), "the extension '{0}' is not supported", element.local());
  }
  HEDGE_CHECK(check_attributes(element));
  instruction.name = {uri, std::string(element.local()), std::string(element.prefix())};
  std::set<std::string> excluded = listed_namespaces(element, "exclude-result-prefixes");
  excluded.merge(listed_namespaces(element, "extension-element-prefixes"));
  excluded.insert({"", std::string(xsl_namespace), std::string(xml_namespace)});
  instruction.namespaces = element.bindings();
  std::erase_if(instruction.namespaces,
                [&](const auto& entry) { return excluded.contains(entry.second); });
  for (const XmlAttribute& attribute : element.attributes()) {
    if (attribute.uri == xsl_namespace) continue;
    Instruction& added =
        instruction.body.emplace_back(Instruction{InstructionKind::attribute, attribute.location});
    added.name = {std::string(attribute.uri), std::string(attribute.local),
                  std::string(attribute.prefix)};
    Instruction& text =
        added.body.emplace_back(Instruction{InstructionKind::text, attribute.location});
    HEDGE_TRY(text.value, value_template(element, attribute.value));
  }
  HEDGE_TRY(Body content, body(element));
  std::ranges::move(content, std::back_inserter(instruction.body));
  return llvm::Error::success();
}

llvm::Error StylesheetReader::read_named_node(XmlElement element, Instruction& instruction) {
  HEDGE_CHECK(required(element, "name").takeError());
  ComputedName computed;
  HEDGE_TRY(computed.name, template_in(element, "name"));
  if (element.attribute("namespace")) {
    HEDGE_TRY(computed.uri, template_in(element, "namespace"));
  }
  const std::optional<std::string> written = fixed_text(computed.name);
  const std::optional<std::string> uri = computed.uri ? fixed_text(*computed.uri) : std::nullopt;
  if (!written || (computed.uri && !uri)) {
    if (!computed.uri) instruction.namespaces = element.bindings();
    instruction.computed_name = std::move(computed);
    return llvm::Error::success();
  }
  const auto [prefix, local] = llvm::StringRef(trim(*written)).split(':');
  HEDGE_TRY(instruction.name,
            resolve(element, uri && !local.empty() ? std::string_view(local) : trim(*written)));
  instruction.name.prefix = local.empty() || uri == "" ? "" : prefix.str();
  if (uri) {
    instruction.name.uri = *uri;
  } else if (local.empty() && instruction.kind == InstructionKind::element) {
    instruction.name.uri = element.resolve_prefix("").value_or("");
  }
  return llvm::Error::success();
}

llvm::Error StylesheetReader::read_choice(XmlElement element, Instruction& instruction) {
  const bool is_if = element.local() == "if";
  for (const XmlElement branch : is_if ? std::vector{element} : element.children()) {
    const bool is_otherwise = is_xsl(branch, "otherwise");
    const bool is_closed = !instruction.body.empty() && !instruction.body.back().select;
    if (is_closed || (!is_if && !is_otherwise && !is_xsl(branch, "when"))) {
      return misplaced(branch, element);
    }
    HEDGE_CHECK(check_attributes(branch));
    Instruction& when =
        instruction.body.emplace_back(Instruction{InstructionKind::when, branch.location()});
    if (!is_otherwise) {
      HEDGE_TRY(when.select, expression(branch, "test"));
    }
    HEDGE_TRY(when.body, body(branch));
  }
  return llvm::Error::success();
}

llvm::Expected<SortKey> StylesheetReader::sort_key(XmlElement element) {
  HEDGE_CHECK(check_attributes(element));
  if (!element.children().empty()) return misplaced(element.children()[0], element);
  HEDGE_TRY(std::optional<Expr> select, optional_expression(element, "select"));
  SortKey key{
      select.value_or(Expr{.kind = xpath::ExprKind::context_item, .context = context_of(element)})};
  HEDGE_TRY(key.order, template_in(element, "order"));
  HEDGE_TRY(key.data_type, template_in(element, "data-type"));
  return key;
}

llvm::Error StylesheetReader::read_sorted(XmlElement element, Instruction& instruction) {
  HEDGE_TRY(instruction.select, expression(element, "select"));
  for (const XmlElement child : element.children()) {
    if (is_xsl(child, "sort"))
      HEDGE_CHECK(sort_key(child).moveInto(instruction.sort_keys.emplace_back()));
  }
  HEDGE_TRY(instruction.body, body(element));
  if (element.local() == "perform-sort") {
    instruction.body = {
        {InstructionKind::sequence, element.location(), expand(element.location(), ".")}};
  }
  return llvm::Error::success();
}

llvm::Error StylesheetReader::read_grouping(XmlElement element, Instruction& instruction) {
  constexpr std::string_view names[] = {"group-by", "group-adjacent", "group-starting-with",
                                        "group-ending-with"};
  const auto is_given = [&](std::string_view name) { return element.attribute(name).has_value(); };
  if (llvm::count_if(names, is_given) != 1) {
    return error_at(element.location(),
                    "xsl:for-each-group needs one attribute that says how to group");
  }
  const std::string_view* const given = llvm::find_if(names, is_given);
  instruction.grouping = static_cast<Grouping>(given - names);
  HEDGE_TRY(instruction.key, expression(element, *given));
  return read_sorted(element, instruction);
}

llvm::Error StylesheetReader::read_invocation(XmlElement element, Instruction& instruction) {
  const bool applies = instruction.kind == InstructionKind::apply_templates;
  if (applies) {
    HEDGE_TRY(instruction.select, optional_expression(element, "select"));
    if (!instruction.select) instruction.select = expand(element.location(), "node()");
    HEDGE_TRY(instruction.name, mode(element, token_of(element, "mode")));
  } else if (instruction.kind == InstructionKind::call_template) {
    HEDGE_TRY(instruction.name, name(element, "name"));
  }
  for (const XmlElement child : element.children()) {
    if (is_xsl(child, "with-param")) {
      HEDGE_TRY(instruction.variables.emplace_back(), variable(child));
    } else if (applies && is_xsl(child, "sort")) {
      HEDGE_TRY(instruction.sort_keys.emplace_back(), sort_key(child));
    } else if (!is_xsl(child, "fallback")) {
      return misplaced(child, element);
    }
  }
  return llvm::Error::success();
}

llvm::Error StylesheetReader::read_analysis(XmlElement element, Instruction& instruction) {
  HEDGE_TRY(instruction.select, expression(element, "select"));
  HEDGE_CHECK(required(element, "regex").takeError());
  HEDGE_TRY(instruction.value, template_in(element, "regex"));
  HEDGE_TRY(instruction.flags, template_in(element, "flags"));
  instruction.body.assign(2, Instruction{InstructionKind::sequence, element.location()});
  for (const XmlElement child : element.children()) {
    const bool is_match = is_xsl(child, "matching-substring");
    if (is_match || is_xsl(child, "non-matching-substring")) {
      HEDGE_TRY(instruction.body[is_match ? 0 : 1].body, body(child));
    } else if (!is_xsl(child, "fallback")) {
      return misplaced(child, element);
    }
  }
  return llvm::Error::success();
}

llvm::Expected<std::vector<Variable>> StylesheetReader::parameters_of(XmlElement element) {
  std::vector<Variable> parameters;
  for (const XmlElement child : element.children()) {
    if (is_xsl(child, "param")) HEDGE_CHECK(variable(child).moveInto(parameters.emplace_back()));
  }
  return parameters;
}

}  // namespace hedge::compiler::xslt
