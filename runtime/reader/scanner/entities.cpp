#include "runtime/reader/scanner/entities.h"

#include "runtime/reader/text/lines.h"
#include "runtime/reader/text/scan.h"
#include "runtime/support/uri.h"

namespace hedge {
namespace {

// A small document may expand as much as one of this size.
constexpr std::uint64_t free_input = 100'000;
// Opening an entity takes as long as reading this many bytes, however short it is.
constexpr std::uint64_t nested_reference_cost = 20;

// The entities of HTML that most often stray into XML.
const char* html_replacement(std::string_view name) {
  static constexpr struct {
    std::string_view name;
    const char* reference;
  } known[] = {{"nbsp", "&#160;"},   {"copy", "&#169;"},    {"reg", "&#174;"},
               {"eacute", "&#233;"}, {"ndash", "&#8211;"},  {"mdash", "&#8212;"},
               {"rsquo", "&#8217;"}, {"hellip", "&#8230;"}, {"euro", "&#8364;"}};
  for (const auto& entity : known) {
    if (entity.name == name) return entity.reference;
  }
  return nullptr;
}

}  // namespace

void Entities::reset() {
  use_tables(nullptr, nullptr);
  expanded_ = file_bytes_ = 0;
}

bool Entities::is_unparsed(std::string_view name) const {
  for (const EntityTable* table : {own_, schema_}) {
    const Entity* const entity = table == nullptr ? nullptr : table->find(name, false);
    if (entity != nullptr) return !entity->notation.empty();
  }
  return false;
}

void Entities::report_undeclared(std::string_view name, const char* at, bool is_allowed) {
  Message message("the entity ", cursor_.quote(name), " is not declared");
  if (own_ != nullptr && own_->is_partial()) {
    message << ", unless in a part of the DTD that was not read" << faults_.how_to_read_external();
  } else if (const char* replacement = html_replacement(cursor_.quote(name).text)) {
    message << "; it is HTML's, so in XML write '" << replacement << "'";
  } else if (own_ == nullptr) {
    message << "; without a DTD there are only amp, lt, gt, quot and apos";
  }
  const Severity if_allowed =
      info_.options.well_formed_only ? Severity::warning : Severity::invalid;
  faults_.report_at(is_allowed ? if_allowed : Severity::malformed, "undeclared-entity", at,
                    message.view());
}

Entity* Entities::find_general(std::string_view name, const char* at) {
  const bool has_outside = own_ != nullptr && own_->has_outside_declarations();
  const bool may_rely_on_outside = !info_.standalone || cursor_.in_parameter_entity();
  Entity* entity = own_ == nullptr ? nullptr : own_->find(name, false);
  if (entity == nullptr && has_outside && schema_ != nullptr) {
    entity = schema_->find(name, false);
  }
  if (entity == nullptr) {
    report_undeclared(name, at, has_outside && may_rely_on_outside);
    return nullptr;
  }
  if (entity->is_declared_outside && !may_rely_on_outside) {
    return faults_.fail("standalone", at, "the entity ", cursor_.quote(name),
                        " is declared outside the document, which says standalone=\"yes\"");
  }
  if (!entity->notation.empty()) {
    return faults_.fail("bad-reference", at, "the entity ", cursor_.quote(name),
                        " is unparsed: only an ENTITY attribute can name it");
  }
  return entity;
}

bool Entities::count_expansion(std::uint64_t size, const char* at) {
  expanded_ += size;
  const std::uint64_t input = cursor_.offset_of(at) + file_bytes_ + free_input;
  if (expanded_ <= static_cast<__uint128_t>(input) * info_.options.max_expansion) return true;
  faults_.report_at(Severity::limit, "expansion-limit", at,
                    "entities and defaults expand to more than ", info_.options.max_expansion,
                    " times the size of the input; --max-expansion raises the limit");
  return false;
}

void Entities::restart_expansion() {
  expanded_ = 0;
  file_bytes_ = info_.options.schema_dtd.size();
  if (own_ == nullptr) return;
  for (const DtdFile& file : own_->files()) file_bytes_ += file.stamp.size;
}

const char* Entities::enter(Entity& entity, const char* reference, const char* resume,
                            std::size_t nesting) {
  if (entity.is_open) {
    return faults_.fail("recursive-entity", reference, "the entity ", cursor_.quote(entity.name),
                        " refers to itself");
  }
  const std::uint64_t cost =
      entity.text.size() + (!cursor_.in_entity() ? 0 : nested_reference_cost);
  if (!count_expansion(cost, reference)) return nullptr;
  return cursor_.enter(entity, reference, resume, nesting) ? entity.text.data()
                                                           : faults_.out_of_memory();
}

bool Entities::find_file(const Entity& entity, Buffer<char>& path) {
  path.clear();
  if (info_.options.resolver != nullptr &&
      info_.options.resolver->resolve(entity.public_id, entity.system_id, entity.base, path)) {
    if (!faults_.check_memory(path.push(0))) return false;
    path.pop();
    return true;
  }
  return !is_remote(entity.system_id) &&
         faults_.check_memory(resolve_reference(entity.system_id, entity.base, path));
}

bool Entities::fail_to_load(const Entity& entity, const char* at, std::string_view reason) {
  const bool is_schema = entity.is_parameter && info_.options.own_dtd;
  const bool is_hidden = entity.holds_file_text && !info_.may_quote_files();
  Message message("cannot read ", entity.name.empty() ? "the DTD " : "the entity at ",
                  Quoted{is_hidden ? "..." : entity.system_id}, ": ", reason);
  if (!is_hidden && !entity.public_id.empty() && info_.options.resolver != nullptr) {
    message << "; a catalog could also map its public identifier, \"";
    message.append_escaped(entity.public_id);
    message << "\"";
  }
  faults_.report_at(is_schema ? Severity::bad_schema : Severity::unreadable, "unreadable-entity",
                    at, message.view());
  return false;
}

bool Entities::load(Entity& entity, const char* at) {
  if (entity.path.data() != nullptr) return true;
  if (!entity.is_parameter) {
    own_->forbid_reuse();
    if (schema_ != nullptr) schema_->forbid_reuse();
  }
  if (!find_file(entity, path_)) {
    if (entity.public_id.find("//DTD HTML ") != std::string_view::npos) {
      return fail_to_load(entity, at, "it is that of HTML, which is not XML");
    }
    Message reason(
        "the network is never used; map it to a local file in a --catalog with <system "
        "systemId=\"");
    reason.append_escaped(entity.holds_file_text && !info_.may_quote_files() ? "..."
                                                                             : entity.system_id);
    return fail_to_load(entity, at, (reason << R"(" uri="FILE"/>)").view());
  }
  if (std::string_view bytes;
      info_.options.resolver != nullptr && info_.options.resolver->supply(path_.view(), bytes)) {
    // Its address tells it from other files, as an inode would.
    const FileStamp stamp{0, reinterpret_cast<std::uintptr_t>(bytes.data()), bytes.size(), 0, 0};
    return load_bytes(entity, path_.view(), bytes) && count_file(entity, stamp, bytes.size());
  }
  const FileResult file = read_regular_file(path_.data(), info_.options.max_token_size, bytes_);
  if (file.status == FileResult::Status::unreadable) return fail_to_load(entity, at, file.reason);
  if (file.status == FileResult::Status::too_large) {
    faults_.report_at(Severity::limit, "token-limit", at, "an external entity is larger than ",
                      info_.options.max_token_size, " bytes; --max-token-size raises the limit");
    return false;
  }
  return faults_.check_memory(file.status == FileResult::Status::read) &&
         load_bytes(entity, path_.view(), bytes_.view()) &&
         count_file(entity, file.stamp, bytes_.size());
}

// A file is input once, under however many names it is read.
bool Entities::count_file(const Entity& entity, const FileStamp& stamp, std::size_t size) {
  if (own_->has_file(stamp)) return true;
  file_bytes_ += size;
  return faults_.check_memory(own_->add_file({entity.path, stamp}));
}

bool Entities::declares_version_1_1(std::string_view bytes) {
  return decoder_.detect(bytes, true, EntityKind::external) == Decoder::Outcome::detected &&
         decoder_.declaration().version_1_1;
}

bool Entities::load_bytes(Entity& entity, std::string_view path, std::string_view bytes) {
  if (!faults_.check_memory(own_->keep(path))) return false;
  const Decoder::Outcome outcome = decoder_.detect(bytes, true, EntityKind::external);
  // The version of the document holds for all its entities.
  if (info_.version_1_1) decoder_.use_version_1_1();
  if (outcome == Decoder::Outcome::refused) {
    const Fault fault = decoder_.fault();
    faults_.report(fault.severity, fault.code, {path, fault.position}, Message(fault.message));
    return false;
  }
  if (!faults_.check_memory(outcome == Decoder::Outcome::detected &&
                            decoder_.convert_whole(bytes, text_))) {
    return false;
  }
  if (decoder_.declaration().version_1_1 && !info_.version_1_1) {
    faults_.report(Severity::malformed, "xml-1.1", {path, {1, 1}},
                   Message("XML 1.0 may not include an entity in XML 1.1"));
    return false;
  }
  entity.text = text_.view();
  if (decoder_.declaration().size != 0) {
    const std::size_t size = entity.text.find('>') + 1;
    entity.text_start = advance({1, 1}, {text_.data(), size});
    entity.text.remove_prefix(size);
  }
  entity.encoding = decoder_.name();
  if (!faults_.check_memory(own_->keep(entity.text) && own_->keep(entity.encoding))) return false;
  entity.path = path;
  return true;
}

}  // namespace hedge
