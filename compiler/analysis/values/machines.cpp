// The machines that are made of others.
#include "compiler/analysis/values/machines.h"

#include <algorithm>
#include <utility>

#include "runtime/values/regex_threads.h"

namespace hedge::compiler {
namespace {

using State = Machine::State;

State as_state(std::uint64_t word) { return static_cast<State>(word); }
bool is_space_character(char32_t c) { return c < 0x80 && is_space(static_cast<char>(c)); }

// Remembers each part that is still open, and its state.
class Junction final : public Machine {
 public:
  Junction(std::vector<MachinePtr> parts, bool needs_all)
      : parts_(std::move(parts)), needs_all_(needs_all) {}

  State start() override {
    Memory memory;
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      memory.insert(memory.end(), {i, index_of(parts_[i]->start())});
    }
    return state_of_parts(memory);
  }

 private:
  State step(Memory memory, char32_t c) override {
    for (std::size_t i = 0; i < memory.size(); i += 2) {
      const State state = parts_[memory[i]]->next(as_state(memory[i + 1]), c);
      if (state == decisive()) return state;
      memory[i + 1] = index_of(state);
    }
    return state_of_parts(memory);
  }

  Verdict verdict_of(const Memory& memory) override {
    Verdict result = needs_all_ ? Verdict::yes : Verdict::no;
    for (std::size_t i = 0; i < memory.size(); i += 2) {
      const Verdict part = parts_[memory[i]]->verdict(as_state(memory[i + 1]));
      result = needs_all_ ? std::min(result, part) : std::max(result, part);
    }
    return result;
  }

  State decisive() const { return needs_all_ ? dead : full; }

  State state_of_parts(const Memory& memory) {
    const State neutral = needs_all_ ? full : dead;
    Memory open;
    for (std::size_t i = 0; i < memory.size(); i += 2) {
      if (as_state(memory[i + 1]) == decisive()) return decisive();
      if (as_state(memory[i + 1]) != neutral) open.insert(open.end(), {memory[i], memory[i + 1]});
    }
    return open.empty() ? neutral : state_of(std::move(open));
  }

  std::vector<MachinePtr> parts_;
  bool needs_all_;
};

class Negation final : public Machine {
 public:
  explicit Negation(MachinePtr part) : part_(std::move(part)) {}
  State start() override { return wrap(part_->start()); }

 private:
  State step(Memory memory, char32_t c) override {
    return wrap(part_->next(as_state(memory[0]), c));
  }
  Verdict verdict_of(const Memory& memory) override {
    const Verdict inner = part_->verdict(as_state(memory[0]));
    return inner == Verdict::maybe ? inner : inner == Verdict::no ? Verdict::yes : Verdict::no;
  }
  State wrap(State inner) {
    return inner == dead ? full : inner == full ? dead : state_of({index_of(inner)});
  }

  MachinePtr part_;
};

class Undecided final : public Machine {
 public:
  State start() override { return state_of({}); }

 private:
  State step(Memory, char32_t) override { return start(); }
  Verdict verdict_of(const Memory&) override { return Verdict::maybe; }
};

class Normalizer final : public Machine {
 public:
  Normalizer(values::WhiteSpace rule, MachinePtr inner) : rule_(rule), inner_(std::move(inner)) {}
  State start() override { return wrap(inner_->start(), before_text); }

 private:
  enum Place : std::uint8_t { before_text, in_token, after_token };

  State step(Memory memory, char32_t c) override {
    State inner = as_state(memory[0]);
    if (is_space_character(c) && rule_ == values::WhiteSpace::collapse) {
      return wrap(inner, memory[1] == before_text ? before_text : after_token);
    }
    if (memory[1] == after_token) inner = inner_->next(inner, ' ');
    return wrap(inner_->next(inner, is_space_character(c) ? U' ' : c), in_token);
  }
  Verdict verdict_of(const Memory& memory) override { return inner_->verdict(as_state(memory[0])); }
  State wrap(State inner, Place place) {
    return inner == dead || inner == full ? inner : state_of({index_of(inner), place});
  }

  values::WhiteSpace rule_;
  MachinePtr inner_;
};

// Remembers the state within an item or `between`, the count, and the worst verdict so far.
class ListMachine final : public Machine {
 public:
  ListMachine(MachinePtr item, std::uint64_t least, std::uint64_t most)
      : item_(std::move(item)), least_(least), most_(most) {}
  State start() override { return state_of({between, 0, static_cast<int>(Verdict::yes)}); }

 private:
  static constexpr std::uint64_t between = UINT64_MAX;

  State step(Memory memory, char32_t c) override {
    if (is_space_character(c)) {
      const Verdict items = verdict_of_items(memory);
      if (items == Verdict::no) return dead;
      return state_of({between, memory[1], static_cast<std::uint64_t>(items)});
    }
    if (memory[0] == between) {
      if (memory[1] == most_) return dead;
      if (memory[1] < least_ || most_ != values::unlimited) ++memory[1];
      memory[0] = index_of(item_->start());
    }
    const State item = item_->next(as_state(memory[0]), c);
    return item == dead ? dead : state_of({index_of(item), memory[1], memory[2]});
  }
  Verdict verdict_of(const Memory& memory) override {
    return memory[1] < least_ ? Verdict::no : verdict_of_items(memory);
  }
  Verdict verdict_of_items(const Memory& memory) {
    const auto earlier = static_cast<Verdict>(memory[2]);
    return memory[0] == between ? earlier : std::min(earlier, item_->verdict(as_state(memory[0])));
  }

  MachinePtr item_;
  std::uint64_t least_;
  std::uint64_t most_;
};

// Follows the tokens that their types accept with at least the verdict `enough`. Remembers whether
// a token has begun, each member's state within it, and then the threads.
class TokensMachine final : public Machine {
 public:
  TokensMachine(const ValueTables& tables, const values::Type& type,
                std::vector<MachinePtr> members, Verdict enough)
      : tables_(tables), type_(type), members_(std::move(members)), enough_(enough) {}

  State start() override {
    threads_.start(tables_.nodes[type_.nodes]);
    return between_tokens();
  }

 private:
  struct Token final : values::Letter {
    Token(const TokensMachine& owner, const Memory& states) : machine(owner), memory(states) {}
    bool is_one_of(Slice letters) const override {
      const std::span<const ValueTypeId> types = machine.tables_.members[machine.type_.members];
      const ValueTypeId type{machine.tables_.words[letters.first]};
      const std::size_t i = std::ranges::find(types, type) - types.begin();
      return machine.members_[i]->verdict(as_state(memory[1 + i])) >= machine.enough_;
    }
    const TokensMachine& machine;
    const Memory& memory;
  };

  State step(Memory memory, char32_t c) override {
    if (is_space_character(c)) {
      end_token(memory);
      return between_tokens();
    }
    memory[0] = 1;
    bool is_alive = false;
    for (std::size_t i = 0; i < members_.size(); ++i) {
      memory[1 + i] = index_of(members_[i]->next(as_state(memory[1 + i]), c));
      is_alive |= as_state(memory[1 + i]) != dead;
    }
    return is_alive ? state_of(std::move(memory)) : dead;
  }

  Verdict verdict_of(const Memory& memory) override {
    end_token(memory);
    return threads_.accepts() ? enough_ : Verdict::no;
  }

  void end_token(const Memory& memory) {
    threads_.restore(std::span(memory).subspan(1 + members_.size()));
    if (memory[0] != 0) threads_.step(Token(*this, memory));
  }

  State between_tokens() {
    if (threads_.is_dead()) return dead;
    Memory memory = {0};
    for (const MachinePtr& member : members_) memory.push_back(index_of(member->start()));
    append_all(memory, threads_.state());
    return state_of(std::move(memory));
  }

  ValueTables tables_;
  const values::Type& type_;
  std::vector<MachinePtr> members_;
  Verdict enough_;
  values::RegexThreads threads_;
};

MachinePtr junction(std::vector<MachinePtr> parts, bool needs_all) {
  if (parts.size() == 1) return parts[0];
  return std::make_shared<Junction>(std::move(parts), needs_all);
}

}  // namespace

State Machine::next(State state, char32_t c) {
  if (state == dead || state == full) return state;
  const std::uint64_t key = std::uint64_t{index_of(state)} << 21 | c;
  if (const auto known = transitions_.find(key); known != transitions_.end()) return known->second;
  const State target = step(states_[state], c);
  transitions_[key] = target;
  return target;
}

Verdict Machine::verdict(State state) {
  return state == dead ? Verdict::no : state == full ? Verdict::yes : verdict_of(states_[state]);
}

MachinePtr all_of(std::vector<MachinePtr> parts) { return junction(std::move(parts), true); }
MachinePtr any_of(std::vector<MachinePtr> parts) { return junction(std::move(parts), false); }
MachinePtr negation(MachinePtr part) { return std::make_shared<Negation>(std::move(part)); }
MachinePtr undecided() { return std::make_shared<Undecided>(); }

MachinePtr normalizing(values::WhiteSpace rule, MachinePtr inner) {
  if (rule == values::WhiteSpace::preserve) return inner;
  return std::make_shared<Normalizer>(rule, std::move(inner));
}

MachinePtr list_machine(MachinePtr item, std::uint64_t least, std::uint64_t most) {
  return std::make_shared<ListMachine>(std::move(item), least, most);
}

MachinePtr tokens_machine(const ValueTables& tables, const values::Type& type,
                          std::vector<MachinePtr> members) {
  return any_of({std::make_shared<TokensMachine>(tables, type, members, Verdict::yes),
                 std::make_shared<TokensMachine>(tables, type, members, Verdict::maybe)});
}

}  // namespace hedge::compiler
