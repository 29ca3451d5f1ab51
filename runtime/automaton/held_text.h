// The text of an element whose value may decide its type. It is held whole while it is short; a
// long one is checked piece by piece where its type allows.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "runtime/support/buffer.h"
#include "runtime/values/value_checker.h"

namespace hedge {

class HeldText {
 public:
  explicit HeldText(ValueChecker& values) : values_(values) {}

  // `only` is the one type that the text will be asked about, if nothing else needs the text.
  void begin(ValueTypeId only) {
    text_.clear();
    only_ = only;
    form_ = Form::whole;
  }
  [[nodiscard]] bool add(const ValueTables& tables, std::string_view piece) {
    if (form_ == Form::whole &&
        (only_ == none<ValueTypeId> || text_.size() + piece.size() <= longest_held)) {
      return text_.append(piece);
    }
    return add_to_long_text(tables, piece);
  }

  // The most bytes that had to be held at once. It does not depend on how the text was cut.
  std::size_t longest_part() const {
    return form_ == Form::in_pieces ? std::max(text_.size(), values_.longest_item()) : text_.size();
  }
  bool is_blank() const;
  bool has_type(ValueTypeId type);
  // After has_type() has said no.
  void explain(ValueTypeId type, ValueProblem& problem);
  // Of a long text, its start.
  std::string_view text() const { return text_.view(); }

 private:
  enum class Form : std::uint8_t { whole, in_pieces, any };
  static constexpr std::size_t longest_held = 64 << 10;

  bool add_to_long_text(const ValueTables& tables, std::string_view piece);

  ValueChecker& values_;
  Buffer<char> text_;
  ValueTypeId only_ = none<ValueTypeId>;
  Form form_ = Form::whole;
  bool rest_is_blank_ = true;
  bool pieces_are_valid_ = false;
  bool pieces_have_ended_ = false;
  ValueProblem problem_;
};

}  // namespace hedge
