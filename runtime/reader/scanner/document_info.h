// What is known of the document that is being read.
#pragma once

#include <string_view>

#include "runtime/reader/scanner/options.h"
#include "runtime/support/buffer.h"

namespace hedge {

struct DocumentInfo {
  ReaderOptions options;
  Buffer<char> base;  // the path that its relative references start from
  std::string_view encoding = "UTF-8";
  bool standalone = false;
  bool version_1_1 = false;
  bool is_dtd_file = false;  // there is no document, only a DTD

  bool may_quote_files() const { return is_dtd_file && !options.is_named_by_document; }
};

}  // namespace hedge
