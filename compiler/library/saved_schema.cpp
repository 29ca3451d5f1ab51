#include "compiler/library/saved_schema.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/xxhash.h>

#include <algorithm>
#include <array>
#include <bit>

#include "compiler/load/notice.h"
#include "runtime/format/tables.h"

namespace hedge::compiler {
namespace {

constexpr std::string_view saved_heading = "hedgec " HEDGE_VERSION "\n";

using Checksum = std::array<char, 8>;

Checksum checksum_of(std::string_view tables) {
  return std::bit_cast<Checksum>(llvm::xxh3_64bits(llvm::arrayRefFromStringRef(tables)));
}

}  // namespace

std::size_t save_tables(std::string_view tables, std::span<char> buffer) {
  const std::size_t size = saved_heading.size() + sizeof(Checksum) + tables.size();
  if (size > buffer.size()) return size;
  char* out = std::ranges::copy(saved_heading, buffer.data()).out;
  out = std::ranges::copy(checksum_of(tables), out).out;
  std::ranges::copy(tables, out);
  return size;
}

llvm::Expected<std::string> restore_tables(std::string_view saved) {
  if (saved.starts_with(saved_heading) && saved.size() > saved_heading.size() + sizeof(Checksum)) {
    saved.remove_prefix(saved_heading.size());
    std::string tables(saved.substr(sizeof(Checksum)));
    if (std::ranges::equal(checksum_of(tables), saved.substr(0, sizeof(Checksum))) &&
        Tables().open(tables)) {
      return tables;
    }
  }
  return load_error(LoadError::Cause::bad_schema,
                    "this saved schema is damaged, or was not saved by hedgec " HEDGE_VERSION
                    "; load it from its files again");
}

}  // namespace hedge::compiler
