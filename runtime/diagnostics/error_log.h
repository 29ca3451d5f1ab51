// The errors and warnings of one document, as the C API hands them out, and its verdict.
#pragma once

#include <hedge/hedge.h>

#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/support/buffer.h"
#include "runtime/support/fault.h"

namespace hedge {

struct ErrorParts {
  Fault fault;
  std::string_view path = {};
  std::span<const std::string_view> expected = {};
  std::string_view schema_file = {};
  Position schema_position = {};
  std::string_view excerpt = {};
  std::uint64_t excerpt_column = 0;
  Position end = {};  // of the region; the reporter finds it if it is not given
  std::uint64_t end_offset = UINT64_MAX;
  std::string_view file = {};
  std::string_view related_file = {};
  const hedge_finding* finding = nullptr;
};

// An error without a place, all of whose texts are empty.
inline constexpr hedge_error blank_error = {0,
                                            0,
                                            "",
                                            "",
                                            "",
                                            nullptr,
                                            0,
                                            0,
                                            0,
                                            "",
                                            0,
                                            0,
                                            "",
                                            0,
                                            0,
                                            0,
                                            HEDGE_NO_OFFSET,
                                            HEDGE_NO_OFFSET,
                                            "",
                                            "",
                                            "",
                                            nullptr};

// Hears of each error as it is found, also of those that are too many to be kept.
class ErrorListener {
 public:
  virtual bool hears(Severity severity) const = 0;
  // False asks for the reading to stop.
  virtual bool hear(Severity severity, const hedge_error& error) = 0;

 protected:
  ~ErrorListener() = default;
};

class ErrorLog {
 public:
  explicit ErrorLog(std::uint64_t max_errors) : max_errors_(max_errors) {}
  ErrorLog(const ErrorLog&) = delete;
  ErrorLog& operator=(const ErrorLog&) = delete;
  ~ErrorLog() { clear(); }

  void set_listener(ErrorListener* listener) { listener_ = listener; }
  void clear();
  // Drops all but the first `kept` errors.
  void forget(std::size_t kept = 0);
  void forget_warnings();
  // Counts a fault towards the verdict, and says whether add() should follow. The fault that ends
  // the reading is always kept.
  bool admit(Severity severity);
  // False if the listener asks for the reading to stop.
  [[nodiscard]] bool add(const ErrorParts& parts);
  // Ends the reading with the verdict `limit`. The listener, which asked for it, is not told.
  void add_stop();

  hedge_verdict verdict() const { return verdict_; }
  std::span<const hedge_error> errors() const;
  std::span<const hedge_error> warnings() const { return warnings_.span(); }
  // With those that were omitted or forgotten.
  std::uint64_t error_count() const { return error_count_; }
  std::uint64_t omitted() const { return omitted_; }

 private:
  bool is_heard(Severity severity) const {
    return listener_ != nullptr && listener_->hears(severity);
  }
  bool store(const ErrorParts& parts);

  ErrorListener* listener_ = nullptr;
  bool keeps_next_ = true;
  std::uint64_t max_errors_;
  std::uint64_t error_count_ = 0;
  std::uint64_t warning_count_ = 0;
  std::uint64_t omitted_ = 0;
  hedge_verdict verdict_ = HEDGE_VALID;
  bool out_of_memory_ = false;
  // Each owns one block, which starts at `expected` and holds its texts.
  Buffer<hedge_error> errors_;
  Buffer<hedge_error> warnings_;
};

}  // namespace hedge
