#include "runtime/engine/announcer.h"

namespace hedge {

bool Announcer::start(const StartTag& start_tag) {
  const Frame& frame = stack.frames.back();
  ObserverSet audience = observers_.watching(frame.name);
  if (frame.state == none<StateId>) {
    return observers_.start(audience | observers_.needing_identity(),
                            {event(), frame.offset, none<TypeId>, {}, &start_tag, {}, false});
  }
  const Candidate& chosen = candidates_.chosen();
  const std::span<const ConstraintId> constraints = candidates_.constraints();
  if (tag.matched_type() != chosen.type) tag.match(chosen.type, *chosen.traits);
  const bool is_nil = stack.details.back().is_nil = tag.is_nil(*chosen.traits);
  if (!constraints.empty() || tables.is_on_key_path(frame.name) || tag.may_have_ids()) {
    audience |= observers_.needing_identity();
  }
  // Any undeclared element may get its type from xsi:type. An observer of types would have to
  // select all names for that, so it may select the attribute's name instead.
  const NameId xsi_type = tables.header[0].xsi_type;
  if (tag.xsi_type() != nullptr && chosen.traits->is_undeclared != 0 && xsi_type != none<NameId>) {
    audience |= observers_.watching(xsi_type) & observers_.needing_values();
  }
  if (audience == 0 || !succeeded(tag.list_values(frame.offset, typed_values_))) return false;
  return observers_.start(audience, {event(), frame.offset, chosen.type, constraints, &start_tag,
                                     typed_values_.span(), is_nil});
}

void Announcer::end(ContentKind kind, const TypedValue& value) {
  ObserverSet audience = observers_.watching(value.name);
  // Keys hear of every end, since offsets do not tell the elements of one entity apart.
  if (!tables.identity.constraints.empty() ||
      (value.type != none<ValueTypeId> && may_hold_ids(tables.values, value.type))) {
    audience |= observers_.needing_identity();
  }
  if (audience != 0) observers_.end(audience, {event(), kind, value});
}

}  // namespace hedge
