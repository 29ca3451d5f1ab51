// hedgec inspect: what kind of language a schema has, and each stage of its compilation.
#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringSwitch.h>

#include <algorithm>

#include "compiler/analysis/classify/properties.h"
#include "compiler/analysis/documents/derived_grammars.h"
#include "compiler/automata/pipeline.h"
#include "compiler/driver/analysis/analysis_options.h"
#include "compiler/driver/analysis/term_answers.h"
#include "compiler/driver/transformations.h"
#include "compiler/frontend/trees/write_rtg.h"
#include "compiler/support/sorted.h"

namespace hedge::compiler {
namespace {

constexpr std::size_t longest_shown_example = 200;

constexpr Option inspect_options[] = {
    {"stage", "grammar|hedge|stepwise|deterministic|minimal", "print this stage"},
    {"format", "text|json|dot", "the form of the answer; dot is a drawing for Graphviz"},
    {"element", "NAME", "draw only the automata of the elements with this name"},
    {"no-context", "", "determinize as the textbooks do, trying every type of a name"},
    root_option,
};

struct NamedProperty {
  const char* key;
  const char* words;
  Property Properties::* member;
};

constexpr NamedProperty named_properties[] = {
    {"empty", "empty", &Properties::empty},
    {"finite", "finite", &Properties::finite},
    {"universal", "universal", &Properties::universal},
    {"local", "local", &Properties::local},
    {"single_type", "single-type", &Properties::single_type},
    {"top_down_deterministic", "top-down deterministic", &Properties::top_down_deterministic},
    {"frontier_testable", "frontier testable", &Properties::frontier_testable},
};

Automata automata_for(const Arguments& arguments, Grammar grammar) {
  return build_automata(std::move(grammar), {},
                        arguments.has("no-context") ? Context::ignored : Context::parent);
}

Stage stage_of(const Arguments& arguments) {
  return llvm::StringSwitch<Stage>(arguments.value("stage"))
      .Case("hedge", Stage::hedge)
      .Case("stepwise", Stage::stepwise)
      .Case("deterministic", Stage::deterministic)
      .Default(Stage::minimal);
}

std::string stage_text(const Arguments& arguments, const Grammar& grammar) {
  if (arguments.value("stage") == "grammar") return write_rtg(reduce(grammar));
  return print_stage(automata_for(arguments, grammar), stage_of(arguments));
}

llvm::Expected<std::string> drawing(const Arguments& arguments, Grammar grammar) {
  if (arguments.value("stage") == "grammar" || arguments.value("stage") == "hedge") {
    return usage_error("--format=dot draws the stepwise, the deterministic or the minimal stage");
  }
  const std::string name = arguments.value("element");
  const NameClass wanted = name.empty() ? NameClass() : names_written(grammar, name);
  const Automata automata = automata_for(arguments, std::move(grammar));
  TypeSet types;
  for (const DefinitionId id : automata.grammar.definitions.ids()) {
    const NameClass& names = automata.grammar.name_classes[automata.grammar.definitions[id].names];
    const bool is_named = names.is_finite(automata.grammar.names) &&
                          !intersect(names, wanted, automata.grammar.names).empty();
    if (name.empty() || is_named) types.push_back(automata.hedge.type_of[id]);
  }
  if (types.empty() && !name.empty())
    return failure(Exit::trouble, "no valid document has an element '{0}'", name);
  sort_unique(types);
  return print_dot(automata, stage_of(arguments), types);
}

// Without the XML declaration and the indentation.
std::string on_one_line(llvm::StringRef document) {
  std::string line;
  for (const llvm::StringRef part : llvm::split(document.split('\n').second, '\n'))
    line += part.ltrim();
  return line;
}

class Summary {
 public:
  Summary(const Arguments& arguments, const Schema& schema)
      : schema_(schema), properties_(find_properties({schema.grammar, *schema.sources})) {
    const Automata automata = automata_for(arguments, schema.grammar);
    sizes_ = {{"grammar", schema.grammar.definitions.size()},
              {"hedge", automata.grammar.definitions.size()},
              {"stepwise", automata.stepwise.states.size()},
              {"deterministic", automata.deterministic.states.size()},
              {"minimal", automata.minimal.states.size()}};
    for (const DefinitionId id : automata.grammar.definitions.ids()) {
      if (sorted_contains(automata.minimal.types_falling_back, automata.hedge.type_of[id])) {
        with_gaps_.push_back(automata.grammar.definitions[id]);
      }
    }
  }

  std::string text() const {
    std::string out = "States:\n";
    for (const auto& [stage, size] : sizes_) out += format("  {0,-15}{1}\n", stage, size);
    out += "\nThe language:\n";
    for (const NamedProperty& named : named_properties) {
      const Property& property = properties_.*named.member;
      out += format("  {0}: {1}; {2}\n", named.words,
                    !property.holds   ? "not decided"
                    : *property.holds ? "yes"
                                      : "no",
                    property.explanation);
      const std::string example = on_one_line(property.example);
      if (!example.empty() && example.size() <= longest_shown_example)
        out += "    as in " + example + "\n";
    }
    for (const List& list : lists()) {
      if (!list.definitions.empty()) out += format("\n{0}:\n", list.heading);
      for (const Definition& definition : list.definitions) {
        const std::string file = file_of(definition);
        out += "  " + definition.label +
               (file.empty() ? "" : format(" ({0}:{1})", file, definition.location.line)) + "\n";
      }
    }
    return out;
  }

  void write(llvm::json::OStream& json) const {
    json.attributeObject("states", [&] {
      for (const auto& [stage, size] : sizes_) json.attribute(stage, size);
    });
    for (const NamedProperty& named : named_properties)
      json.attribute(named.key, (properties_.*named.member).holds);
    json.attributeObject("explanations", [&] {
      for (const NamedProperty& named : named_properties)
        json.attribute(named.key, json_text((properties_.*named.member).explanation));
    });
    for (const List& list : lists()) {
      json.attributeArray(list.key, [&] {
        for (const Definition& definition : list.definitions) {
          json.object([&] {
            json.attribute("name", json_text(definition.label));
            json.attribute("file", json_text(file_of(definition)));
            json.attribute("line", definition.location.line);
          });
        }
      });
    }
  }

 private:
  struct List {
    const char* key;
    const char* heading;
    std::vector<Definition> definitions;
  };

  std::vector<Definition> definitions(const std::vector<DefinitionId>& ids) const {
    std::vector<Definition> found;
    found.reserve(ids.size());
    for (const DefinitionId id : ids) found.push_back(schema_.grammar.definitions[id]);
    return found;
  }

  std::vector<List> lists() const {
    return {{"unsatisfiable", "Definitions that no element can satisfy",
             definitions(properties_.unsatisfiable)},
            {"unreachable", "Definitions that no valid document reaches",
             definitions(properties_.unreachable)},
            {"gaps", "Definitions with gaps, where validation is slower", with_gaps_}};
  }

  std::string file_of(const Definition& definition) const {
    return definition.location.file == none<FileId>
               ? ""
               : (*schema_.sources)[definition.location.file].path;
  }

  const Schema& schema_;
  Properties properties_;
  std::vector<std::pair<const char*, std::size_t>> sizes_;
  std::vector<Definition> with_gaps_;
};

llvm::Expected<std::string> answer(const Arguments& arguments) {
  const std::string form = arguments.value("format", "text");
  if (arguments.has("element") && form != "dot")
    return usage_error("--element goes with --format=dot");
  if (std::ranges::any_of(arguments.operands(), has_transformation_suffix))
    return inspect_transducer(arguments);
  HEDGE_TRY(Schema schema, load_rooted_schema(arguments, arguments.operands(), true));
  const bool wants_summary = !arguments.has("stage") && form != "dot";
  if (schema.is_context_free() || (schema.terms != nullptr && wants_summary)) {
    return inspect_term_schema(arguments, schema);
  }
  if (form == "dot") return drawing(arguments, std::move(schema.grammar));
  if (form == "text")
    return arguments.has("stage") ? stage_text(arguments, schema.grammar)
                                  : for_terminal(Summary(arguments, schema).text());
  return json_object([&](llvm::json::OStream& json) {
    Summary(arguments, schema).write(json);
    if (arguments.has("stage"))
      json.attribute("stage", json_text(stage_text(arguments, schema.grammar)));
  });
}

llvm::Expected<Exit> inspect(const Arguments& arguments) {
  HEDGE_TRY(const std::string text, answer(arguments));
  HEDGE_CHECK(Console(arguments).print(text));
  return Exit::success;
}

}  // namespace

Command inspect_command() {
  return {"inspect",
          "SCHEMA...",
          "Show a schema's properties, grammar and automata",
          "Without --stage it gives the size of each stage, says what kind of language the\n"
          "schema has, and lists the definitions that no document can use.\n\n"
          "Examples:\n"
          "  hedgec inspect order.xsd\n"
          "  hedgec inspect --stage=grammar order.xsd\n"
          "  hedgec inspect --format=dot --element=item order.xsd | dot -Tsvg >item.svg\n",
          {{"Options", inspect_options}, schema_option_group()},
          inspect};
}

}  // namespace hedge::compiler
