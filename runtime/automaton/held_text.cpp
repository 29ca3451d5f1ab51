#include "runtime/automaton/held_text.h"

#include "runtime/support/characters.h"
#include "runtime/support/utf8.h"

namespace hedge {

bool HeldText::add_to_long_text(const ValueTables& tables, std::string_view piece) {
  if (form_ == Form::whole) {
    const std::string_view start = whole_characters(piece, longest_held - text_.size());
    if (!text_.append(start)) return false;
    piece.remove_prefix(start.size());
    rest_is_blank_ = true;
    pieces_have_ended_ = false;
    if (accepts_any_text(tables, only_)) {
      form_ = Form::any;
    } else if (!may_hold_ids(tables, only_) && values_.begin_pieces(only_)) {
      form_ = Form::in_pieces;
      values_.add_piece(text());
    } else {
      only_ = none<ValueTypeId>;
      return text_.append(piece);
    }
  }
  rest_is_blank_ = rest_is_blank_ && hedge::is_blank(piece);
  if (form_ == Form::in_pieces) values_.add_piece(piece);
  return true;
}

bool HeldText::is_blank() const {
  return hedge::is_blank(text()) && (form_ == Form::whole || rest_is_blank_);
}

bool HeldText::has_type(ValueTypeId type) {
  if (form_ == Form::whole) return values_.accepts(type, text());
  if (form_ == Form::any) return true;
  if (!pieces_have_ended_) {
    problem_.reason.clear();
    pieces_are_valid_ = values_.end_pieces(problem_);
    pieces_have_ended_ = true;
  }
  return pieces_are_valid_;
}

void HeldText::explain(ValueTypeId type, ValueProblem& problem) {
  if (form_ == Form::whole) return values_.explain(type, text(), problem);
  problem.reason << problem_.reason.view();
}

}  // namespace hedge
