#include "runtime/regex/program.h"

#include "runtime/support/utf8.h"

namespace hedge::regex {
namespace {

using Op = Instruction::Op;

constexpr std::uint32_t no_instruction = UINT32_MAX;

unsigned char first_byte_of(char32_t code) {
  char bytes[4];
  encode_utf8(code, bytes);
  return static_cast<unsigned char>(bytes[0]);
}

class ProgramWriter {
 public:
  explicit ProgramWriter(Program& program) : program_(program), syntax_(program.syntax) {}

  bool write() {
    program_.instructions.clear();
    program_.slot_count = 2 * program_.group_count();
    program_.branch_count = 0;
    program_.first_bytes = {};
    if (!write_sets()) return false;
    program_.may_be_empty = add_first_bytes(syntax_.root, program_.first_bytes);
    write_term(syntax_.root);
    add(Op::accept);
    return !too_large_;
  }

 private:
  bool write_sets() {
    program_.sets.clear();
    for (const Term& term : syntax_.terms) {
      CompiledSet set{{}, term.set};
      for (const CharacterRange& range : syntax_.sets[term.set]) {
        const unsigned last = first_byte_of(range.last);
        for (unsigned byte = first_byte_of(range.first); byte <= last; ++byte) {
          set.first_bytes.add(static_cast<unsigned char>(byte));
        }
      }
      if (!program_.sets.push(set)) return false;
    }
    return true;
  }

  // Returns whether the term may read nothing. A back-reference that could be first is empty, or
  // repeats what was first.
  bool add_first_bytes(TermId id, ByteSet& bytes) const {
    const Term& term = syntax_[id];
    if (term.kind == Term::Kind::set) {
      bytes.add(program_.sets[index_of(id)].first_bytes);
      return false;
    }
    bool some_may_be_empty = false;
    for (TermId part = term.child; part != none<TermId>; part = syntax_[part].sibling) {
      const bool may_be_empty = add_first_bytes(part, bytes);
      if (term.kind == Term::Kind::sequence && !may_be_empty) return false;
      some_may_be_empty |= may_be_empty;
    }
    return some_may_be_empty || term.child == none<TermId> ||
           (term.kind == Term::Kind::repeat && term.min == 0);
  }

  std::uint32_t here() const { return static_cast<std::uint32_t>(program_.instructions.size()); }

  std::uint32_t add(Op op, std::uint32_t operand = 0, std::uint32_t target = no_instruction) {
    too_large_ |= !program_.instructions.push({op, operand, target});
    return here() - 1;
  }

  // Instructions that wait for one target are chained through that field.
  void land_here(std::uint32_t chain) {
    while (!too_large_ && chain != no_instruction) {
      Instruction& waiting = program_.instructions[chain];
      chain = waiting.target;
      waiting.target = here();
    }
  }

  void write_term(TermId id) {
    too_large_ |= ++terms_written_ > most_instructions;
    if (too_large_) return;
    const Term& term = syntax_[id];
    switch (term.kind) {
      case Term::Kind::set: add(Op::set, index_of(id)); break;
      case Term::Kind::sequence:
        for (TermId part = term.child; part != none<TermId>; part = syntax_[part].sibling) {
          write_term(part);
        }
        break;
      case Term::Kind::choice: write_choice(term); break;
      case Term::Kind::repeat: write_repeat(term); break;
      case Term::Kind::group:
        add(Op::save, 2 * term.group);
        write_term(term.child);
        add(Op::save, 2 * term.group + 1);
        break;
      case Term::Kind::back_reference: add(Op::back_reference, term.group); break;
      case Term::Kind::text_start: add(Op::text_start); break;
      case Term::Kind::text_end: add(Op::text_end); break;
      case Term::Kind::line_start: add(Op::line_start); break;
      case Term::Kind::line_end: add(Op::line_end); break;
    }
  }

  void write_choice(const Term& choice) {
    std::uint32_t exits = no_instruction;
    TermId part = choice.child;
    for (; syntax_[part].sibling != none<TermId>; part = syntax_[part].sibling) {
      const std::uint32_t branch = add(Op::branch, program_.branch_count++);
      write_term(part);
      exits = add(Op::jump, 0, exits);
      land_here(branch);
    }
    write_term(part);
    land_here(exits);
  }

  void write_repeat(const Term& repeat) {
    const Op branch = repeat.is_reluctant ? Op::reluctant : Op::branch;
    for (std::uint64_t round = 0; round < repeat.min && !too_large_; ++round) {
      write_term(repeat.child);
    }
    std::uint32_t exits = no_instruction;
    if (repeat.max == unbounded) {
      exits = add(branch, program_.branch_count++);
      write_loop_round(repeat.child);
      add(Op::jump, 0, exits);
    } else {
      for (std::uint64_t round = repeat.min; round < repeat.max && !too_large_; ++round) {
        exits = add(branch, program_.branch_count++, exits);
        write_term(repeat.child);
      }
    }
    land_here(exits);
  }

  // Without back-references, the matcher's memory of where it has been ends an empty round.
  void write_loop_round(TermId term) {
    if (!syntax_.has_back_references) return write_term(term);
    const std::uint32_t slot = program_.slot_count++;
    add(Op::save, slot);
    write_term(term);
    add(Op::progress, slot);
  }

  Program& program_;
  const Syntax& syntax_;
  std::size_t terms_written_ = 0;
  bool too_large_ = false;
};

}  // namespace

bool compile(std::string_view pattern, Flags flags, Program& program, SyntaxError& error) {
  program.flags = flags;
  if (!parse(pattern, Dialect::xpath, flags, program.syntax, error)) return false;
  if (ProgramWriter(program).write()) return true;
  error = {Message("the pattern ", Quoted{pattern}, " has more than ", most_instructions,
                   " parts when its counts are written out"),
           true};
  return false;
}

}  // namespace hedge::regex
