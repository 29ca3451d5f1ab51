#include "runtime/xinclude/includer.h"

#include "runtime/xinclude/expander.h"

namespace hedge::xinclude {

Includer::Includer(Validator& validator, const FixUps& fix_ups, ChunkListener& listener)
    : validator_(validator), fix_ups_(fix_ups), listener_(listener), output_(validator) {}

Includer::~Includer() = default;

Expander* Includer::expander_at(std::size_t level) {
  Expander* const expander = expanders_[level].make(*this, level);
  output_.succeeded(expander != nullptr);
  return expander;
}

Reader* Includer::start(DocumentKind kind) {
  kind_ = kind;
  files_read_.clear();
  included_input_ = unwritten_work_ = 0;
  output_.reset(validator_.reader().info().base.view());
  Expander* const expander = expander_at(0);
  return expander == nullptr ? nullptr : &expander->start_document();
}

void Includer::flush() {
  expanders_[0]->copy_what_is_read();
  output_.flush();
  if (output_.stopped()) expanders_[0]->reader().stop();
}

void Includer::finish() {
  expanders_[0]->reader().finish();
  flush();
}

bool Includer::is_new_file(const FileStamp& stamp) {
  const std::uint64_t key[] = {stamp.device, stamp.inode};
  const std::uint32_t count = files_read_.size();
  return files_read_.add({reinterpret_cast<const char*>(key), sizeof key}) == count;
}

bool Includer::is_within_limit() const {
  // As with entities, a small document may expand as much as one of this size.
  constexpr std::uint64_t least_input = 100'000;
  const __uint128_t input = expanders_[0]->reader().offset() + included_input_ + least_input;
  return output_.size() + unwritten_work_ <=
         input * validator_.reader().info().options.max_expansion;
}

}  // namespace hedge::xinclude
