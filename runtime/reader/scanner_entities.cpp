// Opens entities without recursion, reads the external ones, and bounds what they expand to.
#include <algorithm>

#include "runtime/reader/lines.h"
#include "runtime/reader/scan.h"
#include "runtime/reader/scanner.h"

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

std::string_view Scanner::current_base() const {
  return in_external_entity() ? frames_[frame().external - 1].entity->path : base.view();
}

void Scanner::report_undeclared(std::string_view name, const char* at, bool is_allowed) {
  Message message("the entity ", quote(name), " is not declared");
  if (dtd != nullptr && dtd->is_partial()) {
    message << ", unless in a part of the DTD that was not read" << how_to_read_outside();
  } else if (const char* replacement = html_replacement(quote(name).text)) {
    message << "; it is HTML's, so in XML write '" << replacement << "'";
  } else if (dtd == nullptr) {
    message << "; without a DTD there are only amp, lt, gt, quot and apos";
  }
  const Severity if_allowed = options.well_formed_only ? Severity::warning : Severity::invalid;
  complain(is_allowed ? if_allowed : Severity::malformed, "undeclared-entity", at, message.view());
}

Entity* Scanner::find_general_entity(std::string_view name, const char* at) {
  const bool has_outside = dtd != nullptr && dtd->has_outside();
  const bool may_rely_on_outside =
      !standalone || (!frames_.empty() && frames_[0].entity->is_parameter);
  Entity* entity = dtd == nullptr ? nullptr : dtd->find_entity(name, false);
  if (entity == nullptr && has_outside && schema_dtd != nullptr) {
    entity = schema_dtd->find_entity(name, false);
  }
  if (entity == nullptr) {
    report_undeclared(name, at, has_outside && may_rely_on_outside);
    return nullptr;
  }
  if (entity->outside && !may_rely_on_outside) {
    return fail("standalone", at, "the entity ", quote(name),
                " is declared outside the document, which says standalone=\"yes\"");
  }
  if (!entity->notation.empty()) {
    return fail("bad-reference", at, "the entity ", quote(name),
                " is unparsed: only an ENTITY attribute can name it");
  }
  return entity;
}

bool Scanner::count_expansion(std::uint64_t size, const char* at) {
  expanded_ += size;
  const std::uint64_t input = offset_of(at) + file_bytes_ + free_input;
  if (expanded_ <= static_cast<__uint128_t>(input) * options.max_expansion) return true;
  complain(Severity::limit, "expansion-limit", at, "entities and defaults expand to more than ",
           options.max_expansion, " times the size of the input; --max-expansion raises the limit");
  return false;
}

void Scanner::restart_expansion() {
  expanded_ = 0;
  file_bytes_ = options.schema_dtd.size();
  if (dtd == nullptr) return;
  for (const DtdFile& file : dtd->files()) file_bytes_ += file.stamp.size;
}

const char* Scanner::enter(Entity& entity, const char* reference, const char* resume,
                           std::size_t mark) {
  if (entity.is_open) {
    return fail("recursive-entity", reference, "the entity ", quote(entity.name),
                " refers to itself");
  }
  const std::uint64_t cost = entity.text.size() + (frames_.empty() ? 0 : nested_reference_cost);
  if (!count_expansion(cost, reference)) return nullptr;
  const char* const text = entity.text.data();
  const std::size_t outer_external = frames_.empty() ? 0 : frame().external;
  const Frame opened = {
      .entity = &entity,
      .reference = reference,
      .resume = resume,
      .outer_end = end,
      .mark = mark,
      .serial = ++frames_opened_,
      .external = entity.is_external ? frames_.size() + 1 : outer_external,
      .holds_file_text = entity.holds_file_text || (entity.is_external && !entity.is_parameter),
      .counted = text,
      .position = entity.text_start};
  reference_offset_ = offset_of(reference);
  if (!frames_.push(opened)) return out_of_memory();
  entity.is_open = entity.was_used = true;
  has_used_file_text_ |= opened.holds_file_text && !entity.is_parameter;
  end = text + entity.text.size();
  return text;
}

const char* Scanner::leave() {
  const Frame& closed = frames_.back();
  frames_.pop();
  closed.entity->is_open = false;
  end = closed.outer_end;
  return closed.resume;
}

bool Scanner::find_file(const Entity& entity, Buffer<char>& path) {
  path.clear();
  if (options.resolver != nullptr &&
      options.resolver->resolve(entity.public_id, entity.system_id, entity.base, path)) {
    if (!succeeded(path.push(0))) return false;
    path.pop();
    return true;
  }
  return !is_remote(entity.system_id) &&
         succeeded(resolve_reference(entity.system_id, entity.base, path));
}

bool Scanner::fail_to_load(const Entity& entity, const char* at, std::string_view reason) {
  const bool is_schema = entity.is_parameter && options.own_dtd;
  complain(is_schema ? Severity::bad_schema : Severity::unreadable, "unreadable-entity", at,
           "cannot read ", entity.name.empty() ? "the DTD " : "the entity at ",
           Quoted{entity.holds_file_text && !reads_schema ? "..." : entity.system_id}, ": ",
           reason);
  return false;
}

bool Scanner::load(Entity& entity, const char* at) {
  if (entity.path.data() != nullptr) return true;
  if (!entity.is_parameter) {
    // The text is kept for this document only.
    dtd->key_ = {};
    if (schema_dtd != nullptr) schema_dtd->key_ = {};
  }
  if (!find_file(entity, path_)) {
    if (entity.public_id.find("//DTD HTML ") != std::string_view::npos) {
      return fail_to_load(entity, at, "it is that of HTML, which is not XML");
    }
    Message reason(
        "the network is never used; map it to a local file in a --catalog with <system "
        "systemId=\"");
    reason.append_escaped(entity.holds_file_text && !reads_schema ? "..." : entity.system_id);
    return fail_to_load(entity, at, (reason << R"(" uri="FILE"/>)").view());
  }
  const FileResult file = read_regular_file(path_.data(), options.max_token_size, bytes_);
  if (file.status == FileResult::Status::unreadable) return fail_to_load(entity, at, file.reason);
  if (file.status == FileResult::Status::too_large) {
    complain(Severity::limit, "token-limit", at, "an external entity is larger than ",
             options.max_token_size, " bytes; --max-token-size raises the limit");
    return false;
  }
  if (!succeeded(file.status == FileResult::Status::read) ||
      !load_bytes(entity, path_.view(), bytes_.view())) {
    return false;
  }
  // A file is input once, under however many names it is read.
  const auto is_same = [&file](const DtdFile& other) { return other.stamp == file.stamp; };
  if (std::any_of(dtd->files_.begin(), dtd->files_.end(), is_same)) return true;
  file_bytes_ += bytes_.size();
  return succeeded(dtd->files_.push({entity.path, file.stamp}));
}

bool Scanner::load_bytes(Entity& entity, std::string_view path, std::string_view bytes) {
  if (!succeeded(dtd->arena_.keep(path))) return false;
  const Decoder::Outcome outcome = decoder_.detect(bytes, true, EntityKind::external);
  if (outcome == Decoder::Outcome::refused) {
    const Fault fault = decoder_.fault();
    report(fault.severity, fault.code, {path, fault.position}, Message(fault.message));
    return false;
  }
  if (!succeeded(outcome == Decoder::Outcome::detected && decoder_.convert_whole(bytes, text_))) {
    return false;
  }
  if (decoder_.declaration().version_1_1 && !version_1_1) {
    report(Severity::malformed, "xml-1.1", {path, {1, 1}},
           Message("XML 1.0 may not include an entity in XML 1.1"));
    return false;
  }
  if (const char* odd = version_1_1 ? find_version_1_1_character(text_.view()) : nullptr) {
    text_[odd - text_.data()] = version_1_1_byte;
  }
  entity.text = text_.view();
  if (decoder_.declaration().size != 0) {
    const std::size_t size = entity.text.find('>') + 1;
    entity.text_start = advance({1, 1}, {text_.data(), size});
    entity.text.remove_prefix(size);
  }
  entity.encoding = decoder_.name();
  if (!succeeded(dtd->arena_.keep(entity.text) && dtd->arena_.keep(entity.encoding))) return false;
  entity.path = path;
  return true;
}

}  // namespace hedge
