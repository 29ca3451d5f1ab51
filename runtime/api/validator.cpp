#include "runtime/api/validator.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

#include "runtime/api/root_names.h"
#include "runtime/diagnostics/xsi_slips.h"
#include "runtime/observers/skimming_extension.h"

#include "runtime/observers/assertion_checker.h"

namespace hedge {
namespace {

constexpr std::uint64_t default_max_errors = 1000;
constexpr std::uint64_t default_max_alternatives = 50'000;
constexpr std::uint64_t default_max_rule_steps = 2'000'000'000;
constexpr std::uint64_t default_max_rule_memory = std::uint64_t{1} << 30;

void report_no_schema(const StartTag& root, Reporter& reporter) {
  for (const Attribute& attribute : root.attributes) {
    Message message("the document names no schema, since ", Quoted{attribute.name.written},
                    " is not XSD's attribute");
    if (attribute.name.local == "type" || attribute.name.local == "nil" ||
        !write_xsi_slip(message, attribute.name))
      continue;
    return reporter.add({"no-schema", root.offset, message.view()});
  }
  reporter.add({"no-schema", root.offset,
                "the document names no schema, by a DOCTYPE, xsi:schemaLocation or <?xml-model?>; "
                "give one with --schema, or ask for --well-formed"});
}

}  // namespace

// A caller built against an older release has a shorter struct.
hedge_options complete_options(const hedge_options* given) {
  hedge_options options = HEDGE_OPTIONS_INIT;
  if (given != nullptr) {
    std::memcpy(&options, given,
                given->size == 0 ? sizeof options : std::min(given->size, sizeof options));
    options.size = sizeof options;
  }
  const ReaderOptions reader;
  const auto fill = [](std::uint64_t& field, std::uint64_t value) {
    field = field == 0 ? value : field;
  };
  fill(options.max_errors, default_max_errors);
  fill(options.max_depth, reader.max_depth);
  fill(options.max_attributes, reader.max_attributes);
  fill(options.max_token_size, reader.max_token_size);
  fill(options.max_expansion, reader.max_expansion);
  fill(options.max_alternatives, default_max_alternatives);
  fill(options.max_rule_steps, default_max_rule_steps);
  fill(options.max_rule_memory, default_max_rule_memory);
  return options;
}

Validator::Validator(const hedge_options& options)
    : options_(complete_options(&options)),
      reader_(*this),
      log_(options_.max_errors),
      reporter_(reader_, stack_, log_),
      tag_(tables_, values_),
      threads_(tables_, stack_, options_.max_alternatives),
      observers_({reader_, reporter_, values_}),
      engine_({tables_, reader_, stack_, threads_, tag_, values_, reporter_}, observers_,
              options_.max_token_size),
      runner_({tables_, reader_, stack_, tag_, values_, reporter_, observers_}, options_) {
  static_cast<void>(add_observer(identity_) && add_observer(callbacks_));
}

bool Validator::set_schema(const hedge_schema& schema) {
  has_schema_ = tables_.open({schema.tables, schema.tables_size});
  code_ = schema.native;
  detach_extensions();
  if (std::exchange(last_tables_, schema.tables) != schema.tables) {
    extensions_.destroy();
    engine_.schema_changed();
    observers_.schema_changed();
  }
  has_schema_ = has_schema_ && extensions_.attach(schema, options_);
  if (extensions_.are_attached()) update_observers();
  return has_schema_;
}

void Validator::detach_extensions() {
  if (!extensions_.are_attached()) return;
  extensions_.detach();
  update_observers();
}

void Validator::set_native(const NativeCode* code) {
  if (code == code_) return;
  code_ = code;
  if (is_validating_) start_native();
}

void Validator::set_finder(SchemaFinder* finder) { finder_ = finder; }

void Validator::set_resolver(EntityResolver* resolver) { resolver_ = resolver; }

void Validator::set_callbacks(const hedge_callbacks& callbacks, void* user) {
  callbacks_.set(callbacks, user);
  update_observers();
}

bool Validator::listen(const hedge_listener* listener, void* user) {
  observers_.remove(events_);
  const bool is_set =
      listener != nullptr && events_.set(*listener, user) && observers_.add(events_);
  log_.set_listener(is_set ? &events_ : nullptr);
  update_observers();
  return is_set || listener == nullptr;
}

bool Validator::add_observer(Observer& observer) {
  if (!observers_.add(observer)) return false;
  update_observers();
  return true;
}

void Validator::remove_observer(Observer& observer) {
  observers_.remove(observer);
  update_observers();
}

void Validator::update_observers() {
  reporter_.succeeded(observers_.update());
  reader_.keep_comments(observers_.need_comments());
  reader_.keep_source(observers_.need_source());
}

void Validator::reset() {
  if (has_root_) stack_.end_document(reader_.offset());
  observers_.leave_document();
  if (finder_ != nullptr) {
    detach_extensions();
    has_schema_ = false;
    code_ = nullptr;
  }
  has_root_ = is_validating_ = is_native_ = is_finished_ = false;
  native_bytes_ = 0;
  log_.clear();
  stack_.frames.clear();
  stack_.details.clear();
  ReaderOptions options;
  options.max_depth = options_.max_depth;
  options.max_attributes = options_.max_attributes;
  options.max_token_size = options_.max_token_size;
  options.max_expansion = options_.max_expansion;
  options.external_entities = options_.external_entities != 0;
  options.own_dtd = finder_ != nullptr;
  options.well_formed_only = finder_ == nullptr && !has_schema_;
  if (has_schema_) options.schema_dtd = text_of(tables_.text, tables_.header[0].dtd);
  options.resolver = resolver_;
  reader_.reset(options);
  reader_.allow_skimming(false);
  observers_.start_document();
}

hedge_verdict Validator::finish() {
  if (is_finished_) return verdict();
  is_finished_ = true;
  reader_.finish();
  if (verdict() <= HEDGE_INVALID) observers_.end_document();
  observers_.leave_document();
  if (is_validating_ && values_.out_of_memory()) reporter_.out_of_memory();
  return verdict();
}

void Validator::start_root(const StartTag& tag) {
  has_root_ = true;
  if (finder_ != nullptr) finder_->root(tag);
  if (finder_ != nullptr && !has_schema_ && verdict() == HEDGE_VALID && reporter_.admit()) {
    report_no_schema(tag, reporter_);
  }
  const Extension* const rules = extension(ExtensionKind::rules);
  const bool has_grammar = has_schema_ && (rules == nullptr || !rules->stands_alone());
  if (options_.root != nullptr) {
    check_root_name(options_.root, tag, has_grammar ? &tables_ : nullptr, reporter_);
  }
  if (verdict() > HEDGE_INVALID) return;
  if (has_grammar) values_.bind(tables_.values, *this);
  if (!reporter_.succeeded(observers_.start_root(has_grammar ? &tables_ : nullptr))) return;
  if (!has_grammar) {
    return reader_.allow_skimming(rules != nullptr && finder_ == nullptr &&
                                  options_.tables_only == 0);
  }
  tag_.set_checker(assertion_checker());
  engine_.start_document();
  is_validating_ = verdict() <= HEDGE_INVALID;
  if (is_validating_) start_native();
}

void Validator::start_native() {
  is_native_ = options_.tables_only == 0 && runner_.start(code_);
  reader_.allow_skimming(is_native_);
}

void Validator::start_element(const StartTag& tag) {
  if (!has_root_) {
    start_root(tag);
  } else if (finder_ != nullptr && !tag.attributes.empty()) {
    finder_->inner_element(tag);
  }
  if (is_validating_) return engine_.start_element(tag);
  if (verdict() > HEDGE_INVALID) return;
  if (const ObserverSet audience = observers_.watching(foreign_name); audience != 0) {
    observers_.start(audience, {plain_event(), tag.offset, none<TypeId>, {}, &tag, {}, false});
  }
}

void Validator::end_element() {
  if (is_validating_) return engine_.end_element();
  if (const ObserverSet audience = observers_.watching(foreign_name); audience != 0) {
    const std::uint64_t offset = reader_.element_offset(reader_.depth() - 1);
    observers_.end(
        audience,
        {plain_event(), ContentKind::complex, {foreign_name, none<ValueTypeId>, {}, offset}});
  }
}

void Validator::text(std::string_view text, TextForm form, std::uint64_t offset) {
  if (is_validating_) engine_.text(text, form, offset);
  if (!text.empty()) observers_.text(text, offset);
}

void Validator::comment(std::string_view text, std::uint64_t offset) {
  observers_.comment(text, offset);
}

void Validator::instruction(std::string_view target, std::string_view data, std::uint64_t offset) {
  observers_.instruction(target, data, offset);
}

void Validator::other_content() {
  if (is_validating_) engine_.other_content();
}

void Validator::prolog_instruction(std::string_view target, std::string_view data) {
  if (finder_ != nullptr) finder_->prolog_instruction(target, data);
}

void Validator::doctype(const Dtd& dtd) {
  if (finder_ != nullptr) finder_->doctype(dtd);
}

void Validator::binding_changed(std::string_view prefix) {
  tag_.forget_prefixes();
  if (is_native_) runner_.binding_changed(prefix);
}

const char* Validator::skim(const char* input) {
  if (!is_validating_) {
    if (!std::has_single_bit(observers_.watching(foreign_name))) return input;
    return static_cast<SkimmingExtension*>(extension(ExtensionKind::rules))->skim(input);
  }
  if (!engine_.may_skim()) return input;
  const char* end = runner_.run(input);
  native_bytes_ += end - input;
  if (end != input) engine_.adopt_frames();
  return end;
}

bool Validator::resolve_prefix(std::string_view prefix, std::string_view& uri) const {
  return reader_.resolve_prefix(prefix, uri);
}

std::string_view Validator::digest_of_namespace(std::string_view prefix) const {
  return reader_.bindings().digest_of(prefix);
}

AssertionChecker* Validator::assertion_checker() const {
  return static_cast<AssertionChecker*>(extension(ExtensionKind::assertions));
}

bool Validator::satisfies(std::uint32_t facet, const AssertedValue& value) const {
  return assertion_checker()->satisfies(facet, value);
}

void Validator::describe_failure(std::uint32_t facet, const AssertedValue& value,
                                 Message& out) const {
  assertion_checker()->describe_failure(facet, value, out);
}

bool Validator::is_unparsed_entity(std::string_view name) const {
  return reader_.is_unparsed_entity(name);
}

}  // namespace hedge
