#include "compiler/load/named/named_schemas.h"

#include <algorithm>

#include "compiler/support/setting.h"
#include "runtime/reader/dtd/dtd.h"

namespace hedge::compiler {
namespace {

// Each may cost a reading of the document.
constexpr std::size_t most_models = 100;

std::string key_of(const SchemaHint& hint) { return hint.target_namespace + '\0' + hint.location; }

llvm::Expected<std::string> readable(llvm::Expected<std::string> path) {
  const std::optional<std::string> why = path ? why_unreadable(*path) : std::nullopt;
  if (why) return error_at({}, "cannot read '{0}': {1}", *path, *why);
  return path;
}

// A catalog may know the namespace, if it does not know the location.
llvm::Expected<std::string> locate_hint(Sources& sources, const SchemaHint& hint, FileId document) {
  llvm::Expected<std::string> path = readable(sources.locate({document}, hint.location));
  if (path || hint.target_namespace.empty()) return path;
  const std::optional<std::string> mapped = sources.look_up({{}, hint.target_namespace});
  if (!mapped) return path;
  llvm::consumeError(path.takeError());
  return readable(*mapped);
}

SchemaOrFailure refusal(LoadError::Cause cause, std::string message) {
  return SchemaOrFailure::of(load_error(cause, std::move(message)));
}

}  // namespace

NamedSchemas::NamedSchemas(const Loader& loader, SchemaStore& store, Reader& reader,
                           Listener& listener)
    : loader_(loader.for_documents()), store_(store), reader_(reader), listener_(listener) {}

void NamedSchemas::begin(std::string_view path) {
  constexpr std::size_t most_targets_kept = 1000;
  const std::string_view folder = path.substr(0, path.rfind('/') + 1);
  if (folder != folder_ || targets_.size() > most_targets_kept) targets_.clear();
  folder_ = folder;
  turn_ = 0;
  later_paths_.clear();
  has_all_hints_ = false;
  start_reading();
}

void NamedSchemas::start_reading() {
  models_.clear();
  named_.clear();
  seen_hints_.clear();
  seen_paths_.clear();
  dtd_ = nullptr;
  follows_hints_ = has_new_hints_ = false;
}

bool NamedSchemas::prepare_another_reading(hedge_verdict verdict) {
  if (has_new_hints_ && verdict <= HEDGE_INVALID) {
    has_all_hints_ = true;
    Named whole = named_.front();
    llvm::append_range(whole.paths, later_paths_);
    const SchemaOrFailure before = load(named_.front());
    const SchemaOrFailure after = load(whole);
    // The later hints often name what the schema has imported anyway.
    if (!before.schema || !after.schema || before.schema->bytes() != after.schema->bytes()) {
      start_reading();
      return true;
    }
  }
  if (verdict != HEDGE_VALID || ++turn_ >= named_.size()) return false;
  start_reading();
  return true;
}

Position NamedSchemas::here() { return reader_.locate(reader_.offset()); }

void NamedSchemas::prolog_instruction(std::string_view target, std::string_view data) {
  if (target != "xml-model") return;
  std::optional<ModelInstruction> model = parse_model_instruction(data);
  if (!model)
    return listener_.warn(here(), "this xml-model is not used: it needs the form href=\"...\"");
  if (models_.size() == most_models) {
    return listener_.found(
        refusal(LoadError::Cause::limit,
                format("there are more than {0} xml-models; {1} takes their place", most_models,
                       setting("schema"))),
        here());
  }
  if (model->is_rule_set && loader_.options().rules != RuleUse::all) return;
  model->hint.position = here();
  models_.push_back(std::move(*model));
}

void NamedSchemas::doctype(const Dtd& dtd) {
  if (!dtd.declares_elements()) return;
  dtd_ = &dtd;
  named_.push_back({Named::By::doctype, here()});
}

void NamedSchemas::root(const StartTag& tag) {
  add_root_hints(tag);
  add_grammar_models();
  for (const ModelInstruction& model : models_) {
    if (model.is_rule_set && model.why_unused.empty()) add_rule_model(model);
  }
  explain_unused_models();
  if (named_.empty()) return;
  // The file may have changed since the last reading.
  const Named& named = named_[std::min(turn_, named_.size() - 1)];
  follows_hints_ = named.by == Named::By::hints;
  listener_.found(load(named), named.position);
}

const NamedSchemas::Target& NamedSchemas::target_of(const SchemaHint& hint) {
  const auto [entry, is_new] = targets_.try_emplace(key_of(hint));
  Target& target = entry->second;
  if (!is_new) return target;
  Sources sources(loader_.source_options());
  const FileId document = sources.add(folder_ + "<document>", "");
  if (llvm::Error error = locate_hint(sources, hint, document).moveInto(target.path)) {
    target.problem = llvm::toString(std::move(error));
  }
  return target;
}

// Only those hints that this reading has not met before.
SchemaLocations NamedSchemas::read_locations(const StartTag& tag) {
  SchemaLocations locations = find_schema_locations(tag);
  std::erase_if(locations.hints,
                [&](const SchemaHint& hint) { return !seen_hints_.insert(key_of(hint)).second; });
  if (locations.lacks_location) {
    listener_.warn(reader_.locate(locations.offset),
                   "xsi:schemaLocation holds pairs of a namespace and a location, but its last "
                   "word has no partner");
  }
  return locations;
}

// As with an import, a missing schema for another namespace than the root's is only a warning.
void NamedSchemas::add_root_hints(const StartTag& tag) {
  const SchemaLocations locations = read_locations(tag);
  if (locations.hints.empty()) return;
  Named named{Named::By::hints, reader_.locate(locations.offset)};
  if (dtd_ != nullptr) {
    return listener_.warn(named.position, "the DTD judges this document, not the XSD; " +
                                              setting("schema") + " chooses another");
  }
  for (const SchemaHint& hint : locations.hints) {
    const Target& target = target_of(hint);
    if (target.problem.empty()) {
      if (seen_paths_.insert(target.path).second) named.paths.push_back(target.path);
    } else if (hint.target_namespace == tag.name.uri ||
               (named.paths.empty() && &hint == &locations.hints.back())) {
      named.problem = target.problem;
      break;
    } else {
      listener_.warn(named.position, target.problem);
    }
  }
  llvm::append_range(named.paths, later_paths_);
  named_.push_back(std::move(named));
}

void NamedSchemas::inner_element(const StartTag& tag) {
  if (!follows_hints_) return;
  const SchemaLocations locations = read_locations(tag);
  for (const SchemaHint& hint : locations.hints) {
    const Target& target = target_of(hint);
    if (!target.problem.empty()) {
      listener_.warn(reader_.locate(locations.offset), target.problem);
    } else if (!has_all_hints_ && seen_paths_.insert(target.path).second) {
      later_paths_.push_back(target.path);
      has_new_hints_ = true;
    }
  }
}

void NamedSchemas::add_grammar_models() {
  for (const ModelInstruction& model : models_) {
    if (model.is_rule_set || !model.why_unused.empty()) continue;
    const Target& target = target_of(model.hint);
    if (!target.problem.empty() || seen_paths_.insert(target.path).second) {
      named_.push_back({Named::By::model, model.hint.position, {target.path}, {}, target.problem});
    }
  }
}

// The file may be a grammar that is named already, and has the rules inside it.
void NamedSchemas::add_rule_model(const ModelInstruction& model) {
  const Target& target = target_of(model.hint);
  const auto can_take_phase = [&](const Named& named) {
    return named.phase.value_or(model.phase) == model.phase;
  };
  auto host = std::ranges::find_if(named_, [&](const Named& named) {
    return can_take_phase(named) && llvm::is_contained(named.paths, target.path);
  });
  if (host == named_.end()) {
    if (named_.empty() || !can_take_phase(named_.back()) || seen_paths_.contains(target.path)) {
      named_.push_back({Named::By::model, model.hint.position});
    }
    host = named_.end() - 1;
    host->paths.push_back(target.path);
  }
  host->phase = model.phase;
  if (host->problem.empty()) host->problem = target.problem;
}

// If nothing else judges the document, the first of them is an error.
void NamedSchemas::explain_unused_models() {
  for (const ModelInstruction& model : models_) {
    if (model.why_unused.empty()) continue;
    std::string message =
        format("'{0}' is not checked: {1}", model.hint.location, model.why_unused);
    if (named_.empty()) {
      return named_.push_back({Named::By::model, model.hint.position, {}, {}, std::move(message)});
    }
    listener_.warn(model.hint.position, message);
  }
}

// The key has the paths as they are written. Two links to one file are two schemas, since each
// finds what it includes beside itself.
SchemaOrFailure NamedSchemas::load(const Named& named) {
  if (!named.problem.empty()) return refusal(LoadError::Cause::bad_schema, named.problem);
  const bool has_dtd = named.by == Named::By::doctype;
  const std::string phase = named.phase.value_or("");
  std::string key =
      has_dtd ? format("{0} {1}", dtd_->fingerprint()[0], dtd_->fingerprint()[1]) : "";
  (key += '\0') += phase;
  for (const std::string& path : named.paths) (key += '\0') += path;
  return store_.get(key, [&] {
    const Loader loader = loader_.with_default_phase(phase);
    return has_dtd ? loader.compile(*dtd_, named.paths) : loader.compile(named.paths);
  });
}

}  // namespace hedge::compiler
