#include "runtime/reader/text/arena.h"

#include <algorithm>
#include <cstdlib>

#include "runtime/reader/text/scan.h"

namespace hedge {
namespace {

constexpr std::size_t block_size = 64 << 10;

bool add_block(Buffer<char*>& blocks, std::size_t size) {
  if (!blocks.reserve(blocks.size() + 1)) return false;
  char* const block = static_cast<char*>(std::malloc(size + scan::scan_overrun));
  return block != nullptr && blocks.push(block);
}

}  // namespace

Arena::~Arena() {
  clear();
  for (char* block : blocks_) std::free(block);
}

void* Arena::allocate(std::size_t size) {
  size_ += size;
  size = (size + alignof(void*) - 1) & ~(alignof(void*) - 1);
  if (size > block_size / 2) return add_block(large_blocks_, size) ? large_blocks_.back() : nullptr;
  if (size > room_) {
    if (blocks_used_ == blocks_.size() && !add_block(blocks_, block_size)) return nullptr;
    ++blocks_used_;
    room_ = block_size;
  }
  char* const piece = blocks_[blocks_used_ - 1] + (block_size - room_);
  room_ -= size;
  return piece;
}

bool Arena::keep(std::string_view& text) {
  char* const copy = static_cast<char*>(allocate(text.size() + 1));
  if (copy == nullptr) return false;
  *std::copy(text.begin(), text.end(), copy) = 0;
  text = {copy, text.size()};
  return true;
}

void Arena::clear() {
  for (char* block : large_blocks_) std::free(block);
  large_blocks_.clear();
  blocks_used_ = room_ = size_ = 0;
}

}  // namespace hedge
