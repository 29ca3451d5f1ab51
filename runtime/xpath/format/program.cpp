#include "runtime/xpath/format/program.h"

#include "runtime/support/hash.h"

namespace hedge::xpath {

bool Program::open(std::string_view bytes) {
  constexpr std::size_t word = sizeof(std::uint64_t);
  if (bytes.size() < word || reinterpret_cast<std::uintptr_t>(bytes.data()) % word != 0 ||
      load_word<std::uint64_t>(bytes.data()) != mark) {
    return false;
  }
  bool is_whole = true;
  std::size_t place = word;
  for_each([&]<class T>(View<T>& array) {
    is_whole = is_whole && place + 2 * word <= bytes.size();
    if (!is_whole) return;
    const auto offset = load_word<std::uint64_t>(bytes.data() + place);
    const auto size = load_word<std::uint64_t>(bytes.data() + place + word);
    place += 2 * word;
    is_whole = offset <= bytes.size() && size <= (bytes.size() - offset) / sizeof(T);
    if (is_whole) array = {reinterpret_cast<const T*>(bytes.data() + offset), size};
  });
  return is_whole && header.size() == 1;
}

tree::Vocabulary Program::vocabulary() const {
  return {symbols, symbol_buckets, text, header[0].keeps_text_nodes != 0,
          header[0].keeps_comments != 0};
}

}  // namespace hedge::xpath
