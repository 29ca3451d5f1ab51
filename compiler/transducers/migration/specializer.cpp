#include "compiler/transducers/migration/specializer.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/Support/SaveAndRestore.h>

#include <algorithm>

#include "compiler/support/sorted.h"

namespace hedge::compiler::migration {
namespace {

using tree::Kind;

constexpr std::size_t deepest_specialization = 5000;
// Each of these conditions doubles a fold.
constexpr std::size_t most_open_conditions = 8;

}  // namespace

Specializer::Specializer(Setting& setting, Inputs& inputs, Machines& machines, Results& results,
                         Targets& targets, Queries& queries, TemplateLowering& templates)
    : setting_(setting),
      inputs_(inputs),
      machines_(machines),
      results_(results),
      targets_(targets),
      queries_(queries),
      templates_(templates),
      xpath_(templates.xpath) {
  contexts_.intern({});
}

QueryId Specializer::specialize(QueryId id, Place place) {
  const Query& query = queries_[id];
  if (query.op == Op::constant || query.op == Op::guess) return id;
  if (!setting_.spend(2)) return never;
  if (query.op == Op::is && inputs_.shapes[place.shape].kind != Kind::instruction) {
    return matches(xpath_.tests[TestId{query.a}], inputs_.shapes[place.shape]);
  }
  const std::tuple key(index_of(id), index_of(place.shape), index_of(place.context));
  const auto [known, is_new] = known_.try_emplace(key, none<QueryId>);
  if (!is_new && known->second != none<QueryId>) return known->second;
  const llvm::SaveAndRestore depth(depth_, depth_ + 1);
  if (!is_new && query.op == Op::run) {
    const Location rule = templates_.environments[EnvironmentId{query.b}].rule;
    return templates_.unsupported("recursion that does not descend", {rule, rule});
  }
  if (depth_ > deepest_specialization) setting_.give_up("templates call each other too deeply");
  setting_.spend(8);
  const QueryId result = evaluate(id, place);
  return known_[key] = result;
}

QueryId Specializer::evaluate(QueryId id, Place place) {
  const Query& query = queries_[id];
  const Shape& shape = inputs_.shapes[place.shape];
  const auto own_guess = [&] {
    return guesses_.try_emplace(id, queries_.new_guess()).first->second;
  };
  switch (query.op) {
    case Op::is: {
      const NodeTest& test = xpath_.tests[TestId{query.a}];
      return queries_.both(matches(test, shape), test.local ? own_guess() : ever);
    }
    case Op::name: return name(query, shape);
    case Op::unknown: return queries_.constant(unknown_text);
    case Op::string: return string_value(id, place);
    case Op::visit: return visit(query, place);
    case Op::nearest:
      for (const auto& [test, answer] : contexts_[place.context]) {
        if (test == id) return answer == ever ? ever : own_guess();
      }
      return never;
    case Op::siblings: {
      if (shape.kind == Kind::attribute || shape.kind == Kind::document) return never;
      Context needed = contexts_[place.context];
      const std::vector<QueryId>& tests = upward_tests_in(query.operands[0]);
      std::erase_if(needed,
                    [&](const auto& entry) { return !sorted_contains(tests, entry.first); });
      const CounterId counter = counters.intern(
          {query.operands[0], contexts_.intern(std::move(needed)), query.a != 0, query.b});
      return queries_.add({Op::guess, index_of(counter), query.b, 1});
    }
    case Op::run: {
      if (!lowered_.contains(id)) {
        lowered_[id] = templates_.body(*templates_.bodies[BodyId{query.a}], EnvironmentId{query.b},
                                       AspectId{query.c});
      }
      return specialize(lowered_[id], place);
    }
    case Op::apply: return apply(query, place);
    case Op::construct: return construct(query, place);
    case Op::copy: {
      const auto content = [&](AspectId aspect) {
        return templates_.for_each(templates_.contents(true),
                                   queries_.add({Op::copy, 0, query.b, index_of(aspect)}), false,
                                   aspect);
      };
      return copy(content, AspectId{query.c}, targets_.sites[SiteId{query.b}], place);
    }
    default:
      return queries_.rebuild(id, [&](QueryId operand) { return specialize(operand, place); });
  }
}

// It leaves the target of a processing instruction open.
QueryId Specializer::matches(const NodeTest& test, const Shape& shape) {
  if ((test.kinds & xpath::bit_of(shape.kind)) == 0) return never;
  if (shape.name == none<NameId>)
    return shape.kind == Kind::instruction || (!test.local && !test.uri) ? ever : never;
  const Names& names = setting_.grammar.names;
  return (!test.local || *test.local == names.local(shape.name)) &&
                 (!test.uri || *test.uri == names.uri(names.space(shape.name)))
             ? ever
             : never;
}

QueryId Specializer::name(const Query& query, const Shape& shape) {
  const auto part = static_cast<NamePart>(query.b);
  const QueryId unknown = queries_.constant(unknown_text);
  if (shape.name == none<NameId>)
    return shape.kind == Kind::instruction && part != NamePart::uri ? unknown : never;
  const Names& names = setting_.grammar.names;
  const std::string& uri = names.uri(names.space(shape.name));
  // A name that stands for many is spelled out only to make a node of the same name.
  const bool is_for_name = results_.types[TypesId{query.a}].empty();
  if (part == NamePart::uri)
    return uri == other_namespace && !is_for_name ? unknown
                                                  : queries_.constant(results_.literal(uri));
  if (names.is_wildcard(shape.name) && !is_for_name) return unknown;
  const std::string local = names.is_wildcard(shape.name) ? "*" : names.local(shape.name);
  if (part == NamePart::local || uri.empty()) return queries_.constant(results_.literal(local));
  if (uri == xml_uri) return queries_.constant(results_.literal("xml:" + local));
  return is_for_name ? queries_.constant(results_.literal("*:" + local)) : unknown;
}

QueryId Specializer::string_value(QueryId id, Place place) {
  const Shape& shape = inputs_.shapes[place.shape];
  const TypesId types{queries_[id].a};
  if (shape.kind == Kind::element || shape.kind == Kind::document) {
    const TestId test =
        xpath_.tests.intern({xpath::bit_of(Kind::element) | xpath::bit_of(Kind::text)});
    return specialize(xpath_.visit({{{Step::Kind::child, test}}}, never, id), place);
  }
  const ValueTypeId own = inputs_.insides[shape.inside].value;
  if (own == none<ValueTypeId> || results_.types[types].empty())
    return queries_.constant(unknown_text);
  if (shape.declared == setting_.grammar.values.blank_text() && results_.ignores_padding(types)) {
    return queries_.constant(results_.add({ResultKind::padding}));
  }
  const std::vector<Region> regions =
      setting_.texts.regions(own, results_.types[types], Detail::exact);
  if (regions.size() == 1) return queries_.constant(results_.value(types, regions[0].inside));
  return queries_.add({Op::fold, index_of(jobs.intern({id}))});
}

QueryId Specializer::visit(const Query& query, Place place) {
  const Shape& shape = inputs_.shapes[place.shape];
  const bool is_parent = shape.kind == Kind::element || shape.kind == Kind::document;
  QueryId is_selected = never;
  std::vector<GuardedPath> attributes;
  std::vector<GuardedPath> children;
  for (const Path& path : xpath_.selections[SelectionId{query.a}]) {
    QueryId guard = ever;
    for (auto step = path.begin(); guard != never; ++step) {
      if (step == path.end()) {
        is_selected = queries_.either(is_selected, guard);
        break;
      }
      if (step->kind == Step::Kind::self) {
        guard = queries_.both(guard, specialize(xpath_.passes(*step), place));
        continue;
      }
      Path rest(step, path.end());
      if (step->kind == Step::Kind::any_below)
        rest.insert(rest.begin(), templates_.contents(false)[0][0]);
      rest[0].kind = Step::Kind::self;
      if (is_parent)
        (step->kind == Step::Kind::attribute ? attributes : children)
            .push_back({guard, std::move(rest)});
      if (step->kind != Step::Kind::any_below) break;
    }
  }
  const QueryId own =
      is_selected == never
          ? never
          : specialize(query.operands[shape.kind == Kind::attribute ? 0 : 1], place);
  const QueryId of_attributes = fold(attributes, query, true, place);
  return queries_.product(
      {queries_.both(is_selected, own), of_attributes, fold(children, query, false, place)});
}

bool Specializer::may_hold(InsideId inside, TestId test) {
  if (const auto known = may_hold_.find(key_of(inside, test)); known != may_hold_.end())
    return known->second;
  const bool may = std::ranges::any_of(inputs_.choices_in(inside), [&](ChoiceId choice) {
    return std::ranges::any_of(inputs_.choices[choice], [&](ShapeId child) {
      return matches(xpath_.tests[test], inputs_.shapes[child]) != never;
    });
  });
  return may_hold_[key_of(inside, test)] = may;
}

// Splits on the guards that are still open.
QueryId Specializer::fold(const std::vector<GuardedPath>& paths, const Query& visit,
                          bool is_for_attributes, Place place) {
  const auto open = std::ranges::find_if(
      paths, [&](const GuardedPath& one) { return !queries_.is_constant(one.guard); });
  if (open != paths.end() && setting_.spend(1000)) {
    const auto assuming = [&](QueryId answer) {
      std::vector<GuardedPath> rest = paths;
      for (GuardedPath& one : rest) one.guard = one.guard == open->guard ? answer : one.guard;
      return fold(rest, visit, is_for_attributes, place);
    };
    const QueryId if_true = assuming(ever);
    return queries_.choose(open->guard, if_true, assuming(never));
  }
  const Shape& shape = inputs_.shapes[place.shape];
  Selection selection;
  for (const auto& [guard, path] : paths) {
    const bool may_be_type = is_for_attributes && shape.xsi_type != none<NameId>;
    if (guard == ever && (may_be_type || may_hold(shape.inside, path[0].test)))
      selection.push_back(path);
  }
  sort_unique(selection);
  return fold(selection, visit, is_for_attributes, place);
}

QueryId Specializer::fold(const Selection& selection, const Query& visit, bool is_for_attributes,
                          Place place) {
  const Shape& shape = inputs_.shapes[place.shape];
  Selection kept = selection;
  // A child is no attribute, though it may have some.
  const auto leads_to_attribute = [](const Path& path) {
    return std::ranges::count(path, Step::Kind::attribute, &Step::kind) != 0;
  };
  const bool has_attributes = is_for_attributes || std::ranges::any_of(kept, leads_to_attribute);
  const QueryId each = xpath_.visit(std::move(kept), has_attributes ? visit.operands[0] : never,
                                    is_for_attributes ? never : visit.operands[1]);
  if (each == never) return never;
  const TestId first = selection[0][0].test;
  const bool has_subject =
      xpath_.tests[first].local &&
      std::ranges::all_of(selection, [&](const Path& path) { return path[0].test == first; });
  return with_context(each, place, [&](ContextId context) {
    const QueryId loop =
        queries_.add({Op::fold, index_of(jobs.intern({each, context, is_for_attributes,
                                                      has_subject ? first : TestId{}}))});
    if (!is_for_attributes) return loop;
    const auto gives_something = [&](ChoiceId choice) {
      return std::ranges::any_of(inputs_.choices[choice], [&](ShapeId child) {
        return inputs_.shapes[child].kind == Kind::attribute &&
               specialize(each, {child, context}) != never;
      });
    };
    const QueryId type = shape.xsi_type == none<NameId>
                             ? never
                             : specialize(each, {inputs_.type_attribute(shape), context});
    return queries_.product(
        {type,
         std::ranges::any_of(inputs_.choices_in(shape.inside), gives_something) ? loop : never});
  });
}

// Sorted. A query that runs templates needs all that have been found.
const std::vector<QueryId>& Specializer::upward_tests_in(QueryId id) {
  if (const auto known = upward_tests_.find(id); known != upward_tests_.end()) return known->second;
  const Query& query = queries_[id];
  std::vector<QueryId> found;
  if (query.op == Op::nearest) found.push_back(id);
  if (query.op == Op::run || query.op == Op::apply || query.op == Op::construct)
    append_all(found, xpath_.upward_tests);
  for (const QueryId operand : query.operands) append_all(found, upward_tests_in(operand));
  for (const Path& path :
       query.op == Op::visit ? xpath_.selections[SelectionId{query.a}] : Selection()) {
    for (const Step& step : path) append_all(found, upward_tests_in(step.predicate));
  }
  sort_unique(found);
  return upward_tests_[id] = std::move(found);
}

// The context of the children, as far as the query needs it.
QueryId Specializer::with_context(QueryId query, Place place,
                                  llvm::function_ref<QueryId(ContextId)> then) {
  Context answers;
  std::vector<QueryId> open;
  for (const QueryId test : upward_tests_in(query)) {
    const std::vector<QueryId>& parts = queries_[test].operands;
    const QueryId answer = specialize(queries_.choose(parts[0], parts[1], test), place);
    if (answer != never) answers.emplace_back(test, answer);
    if (!queries_.is_constant(answer) && !llvm::is_contained(open, answer)) open.push_back(answer);
  }
  open.resize(std::min(open.size(), most_open_conditions));
  std::map<QueryId, bool> assumed{{ever, true}};
  const auto split = [&](const auto& self, std::size_t next) -> QueryId {
    if (next < open.size()) {
      assumed[open[next]] = true;
      const QueryId if_true = self(self, next + 1);
      assumed[open[next]] = false;
      return queries_.choose(open[next], if_true, self(self, next + 1));
    }
    Context context;
    for (const auto& [test, answer] : answers) {
      const auto value = assumed.find(answer);
      if (value == assumed.end() || value->second)
        context.emplace_back(test, value == assumed.end() ? none<QueryId> : ever);
    }
    return then(contexts_.intern(std::move(context)));
  };
  return split(split, 0);
}

QueryId Specializer::apply(const Query& query, Place place) {
  const ModeId mode{query.a};
  const auto [entry, is_new] = rules_.try_emplace({mode, place.shape, place.context});
  std::vector<TemplateLowering::Rule>& rules = entry->second;
  for (const TemplateLowering::Rule& rule :
       is_new ? std::span(templates_.rules(mode)) : std::span<TemplateLowering::Rule>()) {
    const QueryId matches = specialize(rule.matches, place);
    if (matches != never) rules.push_back({matches, rule.source});
    if (matches == ever) break;
  }
  QueryId result =
      rules.empty() || rules.back().matches != ever ? built_in_rule(query, place) : never;
  for (const TemplateLowering::Rule& rule : llvm::reverse(rules)) {
    const QueryId output = specialize(
        templates_.invoke(*rule.source, EnvironmentId{query.b}, AspectId{query.c}), place);
    result = queries_.choose(rule.matches, output, result);
  }
  return result;
}

QueryId Specializer::built_in_rule(const Query& query, Place place) {
  using xslt::NoMatch;
  const NoMatch action = templates_.no_match(ModeId{query.a});
  const Kind kind = inputs_.shapes[place.shape].kind;
  const AspectId aspect{query.c};
  const auto content = [&](AspectId inner) {
    const bool has_attributes = action == NoMatch::shallow_copy || action == NoMatch::shallow_skip;
    Environment arguments = templates_.environments.moved(EnvironmentId{query.b});
    arguments.list = templates_.list_of(templates_.contents(has_attributes));
    const QueryId each = queries_.add({Op::apply, query.a,
                                       index_of(templates_.environments.add(std::move(arguments))),
                                       index_of(inner)});
    return templates_.for_each(templates_.contents(has_attributes), each,
                               templates_.elements_give_attributes, inner);
  };
  if (action == NoMatch::fail)
    return templates_.unsupported("a node without a template under on-no-match=\"fail\"", {});
  if (action == NoMatch::shallow_copy) return copy(content, aspect, {}, place);
  if (action == NoMatch::deep_copy)
    return specialize(queries_.add({Op::copy, 0, index_of(targets_.sites.intern({})), query.c}),
                      place);
  if (kind == Kind::document || (kind == Kind::element && action != NoMatch::deep_skip))
    return specialize(content(aspect), place);
  if (action != NoMatch::text_only_copy || (kind != Kind::text && kind != Kind::attribute))
    return never;
  return specialize(
      templates_.text([&](TypesId types) { return queries_.add({Op::string, index_of(types)}); },
                      aspect, {}),
      place);
}

}  // namespace hedge::compiler::migration
