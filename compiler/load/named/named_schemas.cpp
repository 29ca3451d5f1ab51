#include "compiler/load/named/named_schemas.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/Support/FileSystem.h>

#include <algorithm>

#include "compiler/support/setting.h"
#include "runtime/reader/dtd/dtd.h"

namespace hedge::compiler {
namespace {

// A catalog may know the namespace, if it does not know the location.
llvm::Expected<FileId> open_hint(Sources& sources, const SchemaHint& hint, FileId document) {
  llvm::Expected<FileId> file = sources.open_reference({document}, hint.location);
  if (file || hint.target_namespace.empty()) return file;
  const std::optional<std::string> mapped = sources.look_up({{}, hint.target_namespace});
  if (!mapped) return file;
  llvm::consumeError(file.takeError());
  return sources.open(*mapped);
}

SchemaOrFailure bad_schema(std::string message) {
  return SchemaOrFailure::of(load_error(LoadError::Cause::bad_schema, std::move(message)));
}

}  // namespace

NamedSchemas::NamedSchemas(const Loader& loader, SchemaStore& store, Reader& reader,
                           Listener& listener)
    : loader_(loader), store_(store), reader_(reader), listener_(listener) {}

void NamedSchemas::begin(std::string_view path) {
  path_ = path;
  models_.clear();
  rule_sets_.clear();
  phase_.clear();
  dtd_ = nullptr;
  has_chosen_ = false;
}

Position NamedSchemas::here() { return reader_.locate(reader_.offset()); }

void NamedSchemas::choose(const SchemaOrFailure& schema, Position position) {
  has_chosen_ = true;
  listener_.found(schema, position);
}

void NamedSchemas::prolog_instruction(std::string_view target, std::string_view data) {
  constexpr std::size_t most_models = 100;
  if (target != "xml-model" || models_.size() + rule_sets_.size() == most_models) return;
  std::optional<ModelInstruction> model = parse_model_instruction(data);
  if (!model)
    return listener_.warn(here(), "this xml-model is not used: it needs the form href=\"...\"");
  model->hint.position = here();
  if (!model->is_rule_set) return models_.push_back(std::move(*model));
  if (loader_.options().rules != RuleUse::all) return;
  if (rule_sets_.empty()) phase_ = model->phase;
  if (model->phase != phase_ && loader_.options().phase.empty()) {
    listener_.warn(here(), "the phase of the first rule set's xml-model holds for this one too");
  }
  rule_sets_.push_back(std::move(model->hint));
}

void NamedSchemas::doctype(const Dtd& dtd) {
  if (!dtd.declares_elements()) return;
  dtd_ = &dtd;
  dtd_position_ = here();
}

// The choice waits for the root, since a rule set may be named after the DOCTYPE.
void NamedSchemas::root(const StartTag& tag) {
  if (dtd_ != nullptr) follow({}, "", dtd_position_);
  if (const SchemaLocations locations = find_schema_locations(tag); locations.offset != 0) {
    follow_locations(locations, tag.name.uri);
  }
  follow_models();
  if (!has_chosen_ && !rule_sets_.empty()) follow({}, "", rule_sets_[0].position);
}

void NamedSchemas::follow_locations(const SchemaLocations& locations,
                                    std::string_view root_namespace) {
  const Position position = reader_.locate(locations.offset);
  if (has_chosen_) {
    return listener_.warn(position, "the DTD judges this document, not the XSD; " +
                                        setting("schema") + " chooses another");
  }
  if (locations.lacks_location) {
    listener_.warn(position,
                   "xsi:schemaLocation holds pairs of a namespace and a location, but its last "
                   "word has no partner");
  }
  if (!locations.hints.empty()) follow(locations.hints, root_namespace, position);
}

void NamedSchemas::follow_models() {
  const auto first = std::ranges::find(models_, "", &ModelInstruction::unsupported);
  const ModelInstruction* chosen = has_chosen_ || first == models_.end() ? nullptr : &*first;
  for (const ModelInstruction& model : models_) {
    if (&model == chosen) continue;
    const std::string why = model.unsupported.empty() ? "one schema judges a document; " +
                                                            setting("schema") + " chooses which"
                                                      : model.unsupported + " is not supported";
    const std::string message = format("'{0}' is not checked: {1}", model.hint.location, why);
    if (has_chosen_ || chosen != nullptr || !rule_sets_.empty()) {
      listener_.warn(model.hint.position, message);
    } else {
      return choose(bad_schema(message), model.hint.position);
    }
  }
  if (chosen != nullptr) follow({chosen->hint}, "", chosen->hint.position);
}

void NamedSchemas::follow(const std::vector<SchemaHint>& hints, std::string_view root_namespace,
                          Position position) {
  std::string key(path_.substr(0, path_.rfind('/') + 1));
  (key += '\0') += root_namespace;
  for (const SchemaHint& hint : hints) key += '\0' + hint.target_namespace + '\0' + hint.location;
  for (const SchemaHint& hint : rule_sets_) key += '\1' + hint.location;
  key += rest_of_key();
  if (key != last_.hints) {
    last_ = {std::move(key), {}, {}};
    last_.schema = load(hints, root_namespace);
  }
  for (const std::string& warning : last_.warnings) listener_.warn(position, warning);
  choose(last_.schema, position);
}

// As with an import, a missing schema for another namespace than the root's is only a warning.
SchemaOrFailure NamedSchemas::load(const std::vector<SchemaHint>& hints,
                                   std::string_view root_namespace) {
  Sources sources(loader_.source_options());
  const FileId document = sources.add(std::string(path_), "");
  std::vector<std::string> paths;
  std::string key;
  const auto add_path = [&](FileId file) {
    paths.push_back(sources[file].path);
    llvm::SmallString<256> real;
    if (llvm::sys::fs::real_path(paths.back(), real)) real = paths.back();
    (key += '\0') += real;
  };
  for (const SchemaHint& hint : hints) {
    llvm::Expected<FileId> file = open_hint(sources, hint, document);
    if (file) {
      add_path(*file);
    } else if (hint.target_namespace == root_namespace ||
               (paths.empty() && &hint == &hints.back())) {
      return bad_schema(llvm::toString(file.takeError()));
    } else {
      last_.warnings.push_back(llvm::toString(file.takeError()));
    }
  }
  for (const SchemaHint& hint : rule_sets_) {
    llvm::Expected<FileId> file = open_hint(sources, hint, document);
    if (!file) return bad_schema(llvm::toString(file.takeError()));
    add_path(*file);
  }
  return store_.get(key + rest_of_key(), [&] {
    const Loader loader = loader_.with_default_phase(phase_);
    return dtd_ == nullptr ? loader.compile(paths) : loader.compile(*dtd_, paths);
  });
}

std::string NamedSchemas::rest_of_key() const {
  if (dtd_ == nullptr) return '\2' + phase_;
  return format("\3{0} {1} {2}", dtd_->fingerprint()[0], dtd_->fingerprint()[1], phase_);
}

}  // namespace hedge::compiler
