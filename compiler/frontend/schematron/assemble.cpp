// From the elements of a rule set to its active patterns, as in section 6.2 of the standard.
//
// Published rule sets lean on what their processors tolerate, so an abstract rule may be extended
// from any pattern, and the members of a schema may stand in any order.
#include "compiler/frontend/schematron/assemble.h"

#include <llvm/ADT/STLExtras.h>

#include <set>

#include "compiler/source/nesting.h"
#include "runtime/support/characters.h"

namespace hedge::compiler::schematron {
namespace {

bool is_abstract(XmlElement element) { return token_of(element, "abstract") == "true"; }

bool is_variable(XmlElement element) {
  return element.local() == "let" || element.local() == "param" ||
         (element.uri() == xsl_namespace && element.local() == "variable");
}

llvm::Error add_by_id(XmlElement element, ElementsById& elements) {
  const auto [entry, added] = elements.emplace(token_of(element, "id"), element);
  if (added || entry->second == element) return llvm::Error::success();
  return make_error({element.location(),
                     format("the id '{0}' is that of another {1}", entry->first, element.local()),
                     {{entry->second.location(), "the other one is here"}}});
}

class Assembler {
 public:
  Assembler(Sources& sources, Elements& elements, RuleSet& rule_set)
      : sources_(sources), elements_(elements), set_(rule_set) {}

  llvm::Error assemble(const std::vector<XmlElement>& members, const PhaseChoice& choice) {
    for (const XmlElement member : members) HEDGE_CHECK(add_member(member));
    HEDGE_TRY(const std::optional<XmlElement> phase, choose_phase(choice));
    std::set<std::string_view> active;
    for (const auto& [id, element] : phases_) {
      set_.phases.push_back(id);
      HEDGE_CHECK(read_phase(element, element == phase ? &active : nullptr));
    }
    for (const Written& pattern : patterns_) {
      if (is_abstract(pattern.element)) continue;
      if (!phase || active.contains(token_of(pattern.element, "id")))
        HEDGE_CHECK(add_active(pattern));
    }
    return llvm::Error::success();
  }

 private:
  // A pattern as it is written.
  struct Written {
    XmlElement element;
    std::vector<XmlElement> children;
    ElementsById abstract_rules = {};
  };

  llvm::Error add_member(XmlElement member) {
    const std::string_view name = member.local();
    if (is_variable(member)) {
      set_.variables.push_back(member);
    } else if (member.uri() == xsl_namespace || name == "key") {
      set_.declarations.push_back(member);
    } else if (name == "ns") {
      return add_namespace(member);
    } else if (name == "phase") {
      return add_by_id(member, phases_);
    } else if (name == "extends") {
      return error_at(member.location(), "in a schema, 'extends' needs the attribute 'href'");
    } else if (name == "rule") {
      return add_written(member, {member});
    } else if (name != "title" && name != "p") {
      HEDGE_TRY(std::vector<XmlElement> children, elements_.children(member));
      if (name != "diagnostics" && name != "properties")
        return add_written(member, std::move(children));
      for (const XmlElement child : children) {
        (name == "properties" ? set_.properties : set_.diagnostics)
            .emplace(token_of(child, "id"), child);
      }
    }
    return llvm::Error::success();
  }

  llvm::Error add_namespace(XmlElement element) {
    const std::string_view uri = token_of(element, "uri");
    const auto [entry, added] = set_.namespaces.emplace(token_of(element, "prefix"), uri);
    if (entry->second == uri) return llvm::Error::success();
    return error_at(element.location(), "the prefix '{0}' already stands for '{1}'", entry->first,
                    entry->second);
  }

  llvm::Error add_written(XmlElement element, std::vector<XmlElement> children) {
    Written pattern{element, std::move(children)};
    for (const XmlElement child : pattern.children) {
      if (!is_schematron(child, "rule")) continue;
      const bool has_context = child.attribute("context").has_value();
      if (!is_abstract(child) && (!has_context || element.local() == "rules")) {
        return error_at(child.location(),
                        "a rule must be abstract, or have a context in a pattern");
      }
      if (is_abstract(child) && has_context) {
        sources_.warn({child.location(), "the context of an abstract rule is not used"});
      }
      if (!is_abstract(child)) continue;
      HEDGE_CHECK(add_by_id(child, pattern.abstract_rules));
      abstract_rules_.emplace(token_of(child, "id"), child);
    }
    if (element.local() == "rules") return llvm::Error::success();
    if (element.attribute("id")) patterns_by_id_.emplace(token_of(element, "id"), patterns_.size());
    patterns_.push_back(std::move(pattern));
    return llvm::Error::success();
  }

  llvm::Expected<std::optional<XmlElement>> choose_phase(const PhaseChoice& choice) const {
    if (const auto wanted = phases_.find(choice.wanted); wanted != phases_.end())
      return wanted->second;
    if (choice.wanted == "#ALL" || choice.usual.empty() || choice.usual == "#ALL")
      return std::nullopt;
    if (const auto usual = phases_.find(choice.usual); usual != phases_.end()) return usual->second;
    return error_at(choice.location, "there is no phase '{0}' to be the default", choice.usual);
  }

  // `active` is null for the phases that are not chosen.
  llvm::Error read_phase(XmlElement phase, std::set<std::string_view>* active) {
    HEDGE_TRY(const std::vector<XmlElement> children, elements_.children(phase));
    for (const XmlElement child : children) {
      if (is_variable(child) && active != nullptr) set_.phase_variables.push_back(child);
      if (child.local() != "active") continue;
      const std::string_view id = token_of(child, "pattern");
      if (!patterns_by_id_.contains(id)) {
        sources_.warn({child.location(), format("there is no pattern '{0}' to make active", id)});
      }
      if (active != nullptr) active->insert(id);
    }
    return llvm::Error::success();
  }

  llvm::Error add_active(const Written& written) {
    Pattern pattern{written.element};
    const Written* source = &written;
    if (written.element.attribute("is-a")) {
      HEDGE_TRY(source, instantiate(written, pattern));
    }
    for (const XmlElement element : {source->element, written.element}) {
      if (element.attribute("documents")) pattern.documents = element;
    }
    for (const XmlElement child : source->children) {
      if (is_schematron(child, "param")) {
        pattern.parameters.emplace(token_of(child, "name"), child.attribute("value").value_or(""));
      } else if (is_variable(child)) {
        pattern.variables.push_back(child);
      } else if (child.uri() == xsl_namespace) {
        add_declaration(child);
      } else if (child.local() == "rule" && !is_abstract(child)) {
        HEDGE_CHECK(add_body(child, *source, 0, pattern.rules.emplace_back(Rule{child})));
      }
    }
    set_.patterns.push_back(std::move(pattern));
    return llvm::Error::success();
  }

  llvm::Expected<const Written*> instantiate(const Written& instance, Pattern& pattern) const {
    const std::string_view id = token_of(instance.element, "is-a");
    const auto found = patterns_by_id_.find(id);
    if (found == patterns_by_id_.end() || !is_abstract(patterns_[found->second].element)) {
      return error_at(instance.element.location(), "there is no abstract pattern '{0}'", id);
    }
    for (const XmlElement child : instance.children) {
      if (child.local() == "rule") {
        return error_at(child.location(), "a pattern with 'is-a' has no rules of its own");
      }
      if (is_schematron(child, "param")) {
        pattern.parameters.emplace(token_of(child, "name"), child.attribute("value").value_or(""));
      } else if (is_variable(child)) {
        pattern.variables.push_back(child);
      }
    }
    return &patterns_[found->second];
  }

  void add_declaration(XmlElement element) {
    if (!llvm::is_contained(set_.declarations, element)) set_.declarations.push_back(element);
  }

  llvm::Error add_body(XmlElement from, const Written& pattern, std::size_t depth, Rule& rule) {
    if (depth > abstract_rules_.size() + pattern.abstract_rules.size()) {
      return error_at(from.location(), "the rule '{0}' extends itself", token_of(from, "id"));
    }
    HEDGE_CHECK(check_nesting(sources_, depth, from.location()));
    HEDGE_TRY(const std::vector<XmlElement> children, elements_.children(from));
    for (const XmlElement child : children) {
      const std::string_view name = child.local();
      if (name == "extends") {
        HEDGE_TRY(const XmlElement base, find_abstract_rule(child, pattern));
        HEDGE_CHECK(add_body(base, pattern, depth + 1, rule));
      } else if (name == "key") {
        add_declaration(child);
      } else if (is_variable(child) || name == "assert" || name == "report") {
        rule.body.push_back(child);
      } else if (child.uri() == xsl_namespace) {
        return error_at(child.location(), "xsl:{0} is not supported in a rule", name);
      }
    }
    return llvm::Error::success();
  }

  llvm::Expected<XmlElement> find_abstract_rule(XmlElement extends, const Written& pattern) const {
    const std::string_view id = token_of(extends, "rule");
    for (const ElementsById* const rules : {&pattern.abstract_rules, &abstract_rules_}) {
      if (const auto found = rules->find(id); found != rules->end()) return found->second;
    }
    return error_at(extends.location(), "there is no abstract rule '{0}'", id);
  }

  Sources& sources_;
  Elements& elements_;
  RuleSet& set_;
  std::vector<Written> patterns_;
  std::map<std::string_view, std::size_t> patterns_by_id_;
  ElementsById abstract_rules_;
  ElementsById phases_;
};

bool continues_name(char byte) {
  return (byte & 0x80) != 0 || (byte != ':' && is_name_character(static_cast<char32_t>(byte)));
}

}  // namespace

std::string substitute(std::string_view text, const Parameters& parameters) {
  std::string result;
  while (true) {
    const std::size_t dollar = parameters.empty() ? std::string_view::npos : text.find('$');
    result += text.substr(0, dollar);
    if (dollar == std::string_view::npos) return result;
    std::size_t end = dollar + 1;
    while (end < text.size() && continues_name(text[end])) ++end;
    std::string_view name = text.substr(dollar + 1, end - dollar - 1);
    // A name may hold hyphens and dots, but in $count-1 or at the end of a sentence none is meant.
    const std::size_t cut = name.find_last_of("-.");
    if (!parameters.contains(name) && cut != std::string_view::npos &&
        name.find_first_not_of("0123456789", cut + 1) == std::string_view::npos) {
      name = name.substr(0, cut);
      end = dollar + 1 + cut;
    }
    const auto parameter = parameters.find(name);
    result += parameter == parameters.end() ? text.substr(dollar, end - dollar) : parameter->second;
    text.remove_prefix(end);
  }
}

llvm::Error assemble(Sources& sources, Elements& elements, const std::vector<XmlElement>& members,
                     const PhaseChoice& phase, RuleSet& rule_set) {
  return Assembler(sources, elements, rule_set).assemble(members, phase);
}

llvm::Expected<bool> is_xpath_1_binding(XmlElement schema) {
  const std::string binding = llvm::StringRef(token_of(schema, "queryBinding")).lower();
  if (binding.empty() || binding == "xslt" || binding == "xslt1" || binding == "exslt" ||
      binding == "xpath")
    return true;
  for (const char* const later : {"xslt2", "xslt3", "xpath2", "xpath3", "xpath31"}) {
    if (binding == later) return false;
  }
  return error_at(schema.location(),
                  "the query binding '{0}' is not supported; there are xslt, xslt2, xslt3, xpath, "
                  "xpath2, xpath3 and xpath31",
                  binding);
}

llvm::Expected<RuleSet> read_rule_set(Sources& sources, FileId file, std::string_view phase) {
  RuleSet rule_set;
  Elements elements(sources, rule_set.documents);
  HEDGE_TRY(const XmlElement root, elements.root_of(file));
  if (!is_schematron(root, "schema")) {
    return error_at(root.location(), "the root of a rule set must be Schematron's 'schema'");
  }
  HEDGE_CHECK(elements.check(root));
  HEDGE_TRY(rule_set.is_xpath_1, is_xpath_1_binding(root));
  HEDGE_TRY(const std::vector<XmlElement> members, elements.children(root));
  const PhaseChoice choice{phase, token_of(root, "defaultPhase"), root.location()};
  HEDGE_CHECK(assemble(sources, elements, members, choice, rule_set));
  if (rule_set.patterns.empty()) sources.warn({root.location(), "no pattern is active"});
  return rule_set;
}

}  // namespace hedge::compiler::schematron
