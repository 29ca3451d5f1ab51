#include "runtime/xpath/format/program.h"

#include "runtime/support/packed_arrays.h"

namespace hedge::xpath {

bool Program::open(std::string_view bytes) {
  return open_arrays(bytes, mark, *this) && header.size() == 1;
}

tree::Vocabulary Program::vocabulary() const {
  return {symbols, symbol_buckets, text, header[0].keeps_text_nodes != 0,
          header[0].keeps_comments != 0};
}

}  // namespace hedge::xpath
