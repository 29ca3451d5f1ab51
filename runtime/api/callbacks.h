// The callbacks of <hedge/hedge.h>, as an observer.
#pragma once

#include <hedge/hedge.h>

#include <cstdint>
#include <string_view>

#include "runtime/observers/observer.h"
#include "runtime/support/buffer.h"

namespace hedge {

class Callbacks final : public Observer {
 public:
  void set(const hedge_callbacks& callbacks, void* user) {
    callbacks_ = callbacks;
    user_ = user;
  }

  Needs needs() const override;
  void start_document(const ObservedDocument& document) override { reporter_ = &document.reporter; }
  Follow start(const ElementStart& element) override;
  void end(const ElementEnd& element) override;
  void text(std::string_view text, std::uint64_t offset) override;

 private:
  hedge_callbacks callbacks_ = {};
  void* user_ = nullptr;
  Reporter* reporter_ = nullptr;
  Buffer<hedge_attribute> attributes_;
};

}  // namespace hedge
