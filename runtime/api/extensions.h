// The extensions of a validator's current schema.
#pragma once

#include "runtime/native/abi/native_code.h"
#include "runtime/observers/extension.h"
#include "runtime/observers/observers.h"

namespace hedge {

class Extensions {
 public:
  explicit Extensions(Observers& observers) : observers_(observers) {}
  Extensions(const Extensions&) = delete;
  Extensions& operator=(const Extensions&) = delete;
  ~Extensions() { destroy(); }

  // Makes those that are not made yet, and adds all to the observers. False if memory runs out, or
  // if the schema has a program and no function for it.
  [[nodiscard]] bool attach(const hedge_schema& schema, const hedge_options& options);
  // They are kept, since the next document most likely has the same schema.
  void detach();
  void destroy();

  bool are_attached() const { return are_attached_; }
  Extension* find(ExtensionKind kind) const {
    return are_attached_ ? made_[static_cast<std::size_t>(kind)] : nullptr;
  }

 private:
  Observers& observers_;
  Extension* made_[extension_count] = {};
  bool are_attached_ = false;
};

}  // namespace hedge
