#include "runtime/reader/document_decoder.h"

#include <algorithm>
#include <cstring>

#include "runtime/reader/text/scan.h"

namespace hedge {
namespace {

constexpr std::size_t undecoded_size = 128 << 10;

}  // namespace

void DocumentDecoder::reset() {
  is_detected_ = false;
  undecoded_.clear();
  converted_ = 0;
}

bool DocumentDecoder::detect(bool is_last) {
  const Input& input = scanner_.cursor().input();
  Faults& faults = scanner_.faults();
  // What lies past the limit has no say, since in smaller chunks it would not have been seen.
  constexpr std::uint64_t least_reach = 64;
  const std::uint64_t reach = std::max(scanner_.options().max_token_size, least_reach);
  const bool is_within = input.end_offset() <= reach;
  const std::string_view bytes(input.begin(), is_within ? input.end_offset() : reach);
  switch (decoder_.detect(bytes, is_last && is_within, EntityKind::document)) {
    case Decoder::Outcome::needs_more:
      if (!is_within) faults.report_token_limit();
      break;
    case Decoder::Outcome::out_of_memory: faults.out_of_memory(); break;
    case Decoder::Outcome::refused: {
      const Fault fault = decoder_.fault();
      faults.report(fault.severity, fault.code, {{}, fault.position}, Message(fault.message));
      break;
    }
    case Decoder::Outcome::detected: return true;
  }
  return false;
}

void DocumentDecoder::start() {
  is_detected_ = true;
  if (decoder_.declaration().version_1_1) decoder_.use_version_1_1();
  scanner_.set_declaration(decoder_.name(), decoder_.declaration());
  Input& input = scanner_.cursor().input();
  input.drop_front(decoder_.mark_size());
  const std::string_view rest = scan::between(input.begin(), input.end());
  if (converts() && scanner_.faults().check_memory(undecoded_.append(rest))) {
    input.drop_front(rest.size());
  }
}

std::span<char> DocumentDecoder::space() {
  if (!scanner_.faults().check_memory(undecoded_.reserve(undecoded_size))) return {};
  return {undecoded_.end(), undecoded_size - undecoded_.size()};
}

std::size_t DocumentDecoder::convert(bool is_last) {
  std::string_view rest = undecoded_.view();
  rest.remove_prefix(converted_);
  const std::size_t size = decoder_.convert(rest, scanner_.cursor().input().room(), is_last);
  converted_ = undecoded_.size() - rest.size();
  if (size != 0) return size;
  if (!rest.empty()) std::memmove(undecoded_.data(), rest.data(), rest.size());
  undecoded_.truncate(rest.size());
  converted_ = 0;
  return 0;
}

}  // namespace hedge
