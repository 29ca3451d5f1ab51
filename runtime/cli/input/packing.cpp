#include "runtime/cli/input/packing.h"

namespace hedge::cli {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t tar_header_size = 512;

// Old versions of tar have no signature, but each header has the sum of its bytes, in octal.
bool is_tar_header(std::string_view start) {
  constexpr std::size_t field = 148;
  constexpr std::size_t field_end = field + 8;
  if (start.size() < tar_header_size) return false;
  std::size_t i = field;
  while (i < field_end && start[i] == ' ') ++i;
  unsigned stated = 0;
  for (; i < field_end && start[i] >= '0' && start[i] <= '7'; ++i) {
    stated = stated * 8 + static_cast<unsigned>(start[i] - '0');
  }
  // A header has zero bytes and a document in UTF-8 has none, so the two cannot be confused.
  if (stated == 0 || start.find('\0') >= tar_header_size) return false;
  unsigned sum = 0;
  for (i = 0; i < tar_header_size; ++i) {
    sum += i >= field && i < field_end ? ' ' : static_cast<unsigned char>(start[i]);
  }
  return sum == stated;
}

}  // namespace

std::string_view name_of(Packing packing) {
  constexpr std::string_view names[] = {"", "gzip", "bzip2", "xz", "zstd", "zip", "7z", "tar"};
  return names[static_cast<std::size_t>(packing)];
}

bool is_enough_to_recognize(std::string_view start) {
  if (start.empty()) return false;
  return start.size() >= tar_header_size || start.starts_with("\xef\xbb\xbf") ||
         "<\n\r\t \xfe\xff\0"sv.find(start[0]) != std::string_view::npos ||
         recognize_packing(start) != Packing::none;
}

Packing recognize_packing(std::string_view start) {
  static constexpr struct {
    std::string_view signature;
    Packing packing;
  } signatures[] = {
      {"\x1f\x8b", Packing::gzip},
      {"BZh", Packing::bzip2},
      {"\xfd\x37zXZ\0"sv, Packing::xz},
      {"\x28\xb5\x2f\xfd", Packing::zstd},
      {"\x50\x2a\x4d\x18", Packing::zstd},  // a frame to be skipped, with which pzstd starts
      {"PK\3\4", Packing::zip},
      {"PK\5\6", Packing::zip},  // without members
      {"PK\7\10", Packing::zip},
      {"7z\xbc\xaf\x27\x1c", Packing::seven_zip},
  };
  if (is_tar_header(start)) return Packing::tar;
  for (const auto& [signature, packing] : signatures) {
    if (start.starts_with(signature)) return packing;
  }
  return Packing::none;
}

}  // namespace hedge::cli
