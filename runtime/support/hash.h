// A seeded hash of bytes by folded multiplication. Tables whose keys a document chooses take their
// seed from random_seed(), so that no document can aim its keys at one bucket.
#pragma once

#include <sys/auxv.h>

#include <cstdint>
#include <cstring>
#include <string_view>

namespace hedge {

inline std::uint64_t fold_multiply(std::uint64_t a, std::uint64_t b) {
  const __uint128_t product = static_cast<__uint128_t>(a) * b;
  return static_cast<std::uint64_t>(product) ^ static_cast<std::uint64_t>(product >> 64);
}

template <class Word>
Word load_word(const char* bytes) {
  Word word;
  std::memcpy(&word, bytes, sizeof word);
  return word;
}

inline std::uint64_t hash_bytes(std::string_view bytes, std::uint64_t seed) {
  const char* p = bytes.data();
  std::size_t size = bytes.size();
  const std::uint64_t key = seed * 0x9e3779b97f4a7c15 + 0x2545f4914f6cdd1d;
  std::uint64_t state = seed ^ 0xd6e8feb86659fd93;
  for (; size > 16; p += 16, size -= 16) {
    state =
        fold_multiply(load_word<std::uint64_t>(p) ^ key, load_word<std::uint64_t>(p + 8) ^ state);
  }
  std::uint64_t low = 0;
  std::uint64_t high = 0;
  if (size >= 8) {
    low = load_word<std::uint64_t>(p);
    high = load_word<std::uint64_t>(p + size - 8);
  } else if (size >= 4) {
    low = load_word<std::uint32_t>(p);
    high = load_word<std::uint32_t>(p + size - 4);
  } else if (size > 0) {
    low = static_cast<unsigned char>(p[0]) << 8 | static_cast<unsigned char>(p[size / 2]);
    high = static_cast<unsigned char>(p[size - 1]);
  }
  return fold_multiply(fold_multiply(low ^ key, high ^ state) ^ bytes.size(), key | 1);
}

// Derived from the random bytes that the kernel gives each process, so it costs no system call.
inline std::uint64_t random_seed() {
  return hash_bytes({reinterpret_cast<const char*>(getauxval(AT_RANDOM)), 16}, 0);
}

}  // namespace hedge
