// The outcome of a load, as the C API gives it.
#pragma once

#include <hedge/hedge.h>

#include <deque>
#include <span>
#include <string>
#include <vector>

#include "compiler/load/notice.h"

namespace hedge::compiler {

class LoadReport {
 public:
  void clear();
  void add(std::span<const Notice> notices);
  void fail(const LoadError& error);
  // Needs no memory itself.
  void fail_for_lack_of_memory();

  hedge_verdict verdict() const { return verdict_; }
  std::span<const hedge_error> errors() const;
  std::span<const hedge_error> warnings() const { return warnings_; }

 private:
  const char* keep(std::string text) { return texts_.emplace_back(std::move(text)).c_str(); }

  hedge_verdict verdict_ = HEDGE_VALID;
  std::vector<hedge_error> errors_;
  std::vector<hedge_error> warnings_;
  std::deque<std::string> texts_;
};

}  // namespace hedge::compiler
