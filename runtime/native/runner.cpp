#include "runtime/native/runner.h"

#include <algorithm>
#include <cstdlib>
#include <memory>

#include "runtime/native/rare_forms.h"
#include "runtime/support/characters.h"
#include "runtime/support/cpu.h"

namespace hedge {
namespace {

using namespace native;

// Generated code takes any token that the buffer holds whole, so a limit that is not well above
// the size of the buffer is left to the reader.
constexpr std::uint64_t least_token_limit = 1 << 20;

NativeRunner& runner_of(Machine* machine) { return *static_cast<NativeRunner*>(machine->runner); }

std::string_view between(const char* begin, const char* end) {
  return {begin, static_cast<std::size_t>(end - begin)};
}

// Decodes into `room` if it must, and moves that on.
std::string_view value_of(std::string_view text, Spelling spelling, char*& room) {
  if (!needs_decoding(text)) return text;
  const std::string_view value = decode(text, spelling, room);
  room += value.size();
  return value;
}

}  // namespace

NativeRunner::~NativeRunner() { std::free(memory_); }

Services NativeRunner::services() {
  return {
      .find_child =
          [](Machine* machine, const Frame* parent, const char* name, std::uint32_t home) {
            return runner_of(machine).names_.find_child(*parent, name, home);
          },
      .find_attribute =
          [](Machine* machine, AttributeSetId set, const char* name, std::uint32_t home) {
            return runner_of(machine).names_.find_attribute(set, name, home);
          },
      .find_typed_child =
          [](Machine* machine, const Frame* parent) {
            return runner_of(machine).names_.find_typed_child(*parent);
          },
      .count_child =
          [](Machine* machine, const Frame* parent, NameId name, const char* written,
             std::uint64_t size) { runner_of(machine).count_child(parent, name, {written, size}); },
      .advance =
          [](Machine* machine, const Frame* parent, NameId child, ResultId result) {
            return runner_of(machine).names_.advance(*parent, child, result);
          },
      .accepts = [](Machine* machine, ValueTypeId type, const char* begin, const char* end,
                    Spelling spelling) -> std::uint32_t {
        return runner_of(machine).accepts(type, between(begin, end), spelling);
      },
      .start_noted =
          [](Machine* machine, const Frame* frame, const NotedElement* element) {
            runner_of(machine).start_noted(frame, *element);
          },
      .end_noted =
          [](Machine* machine, const Frame* frame, const NotedElement* element, ValueTypeId type,
             const char* begin, const char* end) {
            runner_of(machine).end_noted(frame, *element,
                                         {none<NameId>, type, between(begin, end)});
          },
      .skip_reference = skip_reference,
      .skip_end_tag = skip_end_tag,
  };
}

bool NativeRunner::allocate() {
  if (machine_ != nullptr) return true;
  if (!decoded_.reserve(most_notes * longest_note) || !attributes_.reserve(2 * most_notes)) {
    return false;
  }
  std::size_t size = sizeof(Machine) + alignof(Machine);
  memory_ = std::calloc(1, size);
  if (memory_ == nullptr) return false;
  void* place = memory_;
  machine_ = static_cast<Machine*>(std::align(alignof(Machine), sizeof(Machine), place, size));
  machine_->services = services();
  machine_->runner = this;
  return true;
}

bool NativeRunner::start(const NativeCode* code, const NativeContext& context) {
  if (code == nullptr || code->mark != Tables::mark || !cpu_has(code->cpu_level) ||
      context.max_attributes < code->most_attributes ||
      context.max_token_size < least_token_limit || !allocate()) {
    return false;
  }
  context_ = context;
  last_parent_ = std::min<std::uint64_t>(ElementStack::native_depth - 1, context.max_depth) - 1;
  names_.bind(*machine_, *code, *context.tables, *context.reader);
  // Code that was made at run time may lie where other code once did.
  if (code != code_ || code->fingerprint != fingerprint_) names_.forget();
  code_ = code;
  fingerprint_ = code->fingerprint;
  return true;
}

const char* NativeRunner::run(const char* input) {
  ElementStack& stack = *context_.stack;
  const std::size_t level = stack.frames.size() - 1;
  Frame& frame = stack.frames[level];
  if (level > last_parent_ || code_->state_functions[index_of(frame.state)] == no_function) {
    return input;
  }
  names_.refresh();

  const FrameDetail& detail = stack.details[level];
  frame.tag = nullptr;
  frame.tag_size = UINT64_MAX;
  frame.native.stamp = detail.stamp;
  frame.native.child_counts = stack.siblings(level + 1);
  frame.native.registers_end = stack.registers.data() + detail.registers +
                               context_.tables->states[frame.state].register_count;
  Machine& machine = *machine_;
  machine.last_parent = stack.frames.data() + last_parent_;
  machine.offset_bias = context_.reader->offset_of(input) - reinterpret_cast<std::uintptr_t>(input);
  machine.stamp_bias = stack.stamp_of(machine.offset_bias);
  machine.note_count = 0;
  machine.type_attribute = nullptr;

  code_->run(&machine, &frame, input);

  stack_up_to(machine.top);
  // What these bytes mean depends on the ones that follow.
  const char* stop = machine.stop;
  if (*stop != '<') {
    while (stop != input && (stop[-1] == ']' || stop[-1] == '\r')) --stop;
  }
  return stop;
}

void NativeRunner::count_child(const Frame* parent, NameId name, std::string_view written) const {
  const NativeFrame& own = parent->native;
  if (context_.tables->names[name].local.count != 0) {
    own.child_counts[index_of(name)] = std::max(own.child_counts[index_of(name)], own.stamp) + 1;
    return;
  }
  ElementStack& stack = *context_.stack;
  stack.count_unknown(parent - stack.frames.data() + 1, name, written, own.stamp);
}

bool NativeRunner::accepts(ValueTypeId type, std::string_view text, Spelling spelling) {
  if (spelling == Spelling::sections || (spelling != Spelling::plain && needs_decoding(text))) {
    if (!decoded_.reserve(text.size())) return false;
    text = decode(text, spelling, decoded_.data());
  }
  return context_.values->accepts(type, text);
}

std::span<const Frame> NativeRunner::stack_up_to(const Frame* frame) const {
  Buffer<Frame>& frames = context_.stack->frames;
  frames.truncate(frame - frames.data() + 1);
  return frames.span();
}

void NativeRunner::add_ids(const TypedText& value, std::uint64_t offset) {
  const values::Type& type = context_.tables->values.types[value.type];
  if (!type.holds_ids) return;
  // An atomic ID is a name, so only its ends can be white space.
  const std::string_view text = value.text;
  if (!is_atomic(type.form) || text.empty() || is_space(text.front()) || is_space(text.back())) {
    context_.identity->add_ids(value.type, text, offset);
  } else if (type.role == IdRole::id) {
    context_.identity->add_id(text, offset);
  } else {
    context_.identity->add_id_reference(text, offset);
  }
}

void NativeRunner::start_noted(const Frame* frame, const NotedElement& element) {
  const Tables& tables = *context_.tables;
  const std::span<const Frame> stack = stack_up_to(frame);
  TypedText* const first = attributes_.data();
  TypedText* last = first;
  char* room = decoded_.data();
  for (const Note& note : std::span(machine_->notes, machine_->note_count)) {
    const std::string_view text = between(note.opening_quote + 1, note.end - 1);
    *last = {note.name, note.type, value_of(text, Spelling::attribute, room)};
    add_ids(*last++, reinterpret_cast<std::uintptr_t>(note.start) + machine_->offset_bias);
  }
  machine_->note_count = 0;
  for (const tables::AttributeDefault& fallback : tables.attribute_defaults[element.defaults]) {
    if (std::ranges::find(first, last, fallback.name, &TypedText::name) != last) continue;
    *last = {fallback.name, fallback.type, text_of(tables.text, fallback.text)};
    add_ids(*last++, frame->offset);
  }
  if (element.watched == 0 && element.constraints.count == 0) return;
  context_.identity->start_element(stack, tables.constraint_ids[element.constraints],
                                   {first, last});
}

void NativeRunner::end_noted(const Frame* frame, const NotedElement& element, TypedText value) {
  const bool is_simple = value.type != none<ValueTypeId>;
  const bool needs_end =
      element.constraints.count != 0 ||
      (element.watched != 0 && context_.tables->identity.interests[frame->name].needs_end != 0);
  const std::span<const Frame> stack = stack_up_to(frame);
  if (is_simple) {
    char* room = decoded_.data();
    value.text = value_of(value.text, Spelling::content, room);
    add_ids(value, frame->offset);
  }
  if (!needs_end) return;
  context_.identity->end_element(stack, is_simple ? ElementValue::simple : ElementValue::complex,
                                 value);
}

}  // namespace hedge
