#include "runtime/native/runner.h"

#include <algorithm>
#include <cstdlib>
#include <memory>

#include "runtime/native/abi/layout.h"
#include "runtime/native/rare_forms.h"
#include "runtime/support/characters.h"
#include "runtime/support/cpu.h"

namespace hedge {
namespace {

using namespace native;

NativeRunner& runner_of(Machine* machine) { return *static_cast<NativeRunner*>(machine->runner); }

std::string_view between(const char* begin, const char* end) {
  return {begin, static_cast<std::size_t>(end - begin)};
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
                    TextSyntax syntax) -> std::uint32_t {
        return runner_of(machine).accepts(type, between(begin, end), syntax);
      },
      .announce_start = [](Machine* machine, const Frame* frame, const ElementFacts* facts,
                           const char* close) -> std::uint32_t {
        return runner_of(machine).announcer_.announce_start(*frame, *facts, close);
      },
      .announce_end =
          [](Machine* machine, const Frame* frame, const char* end) {
            runner_of(machine).announcer_.announce_end(*frame, end);
          },
      .announce_leaf =
          [](Machine* machine, const Frame* frame, const ElementFacts* facts, const char* close,
             const char* text_end, const char* end) {
            runner_of(machine).announcer_.announce_leaf(*frame, *facts, close, text_end, end);
          },
      .skip_reference = skip_reference,
      .skip_end_tag = skip_end_tag,
  };
}

bool NativeRunner::allocate() {
  if (machine_ != nullptr) return true;

  std::size_t size = sizeof(Machine) + alignof(Machine);
  memory_ = std::calloc(1, size);
  if (memory_ == nullptr) return false;
  void* place = memory_;
  machine_ = static_cast<Machine*>(std::align(alignof(Machine), sizeof(Machine), place, size));
  machine_->services = services();
  machine_->runner = this;
  return true;
}

bool NativeRunner::start(const NativeCode* code) {
  if (code == nullptr || code->mark != abi_mark || !cpu_has(code->cpu_level) ||
      options_.max_attributes < code->most_attributes || !allocate() ||
      !announcer_.bind(*machine_)) {
    return false;
  }

  last_parent_ = std::min<std::uint64_t>(ElementStack::native_depth - 1, options_.max_depth) - 1;
  names_.bind(*machine_, *code, tables, reader);
  // Code that was made at run time may lie where other code once did.
  if (code != code_ || code->fingerprint != fingerprint_) names_.forget();
  code_ = code;
  fingerprint_ = code->fingerprint;
  return true;
}

const char* NativeRunner::run(const char* input) {
  const std::size_t level = stack.frames.size() - 1;
  Frame& frame = stack.frames[level];
  if (level > last_parent_ || code_->state_functions[index_of(frame.state)] == no_function) {
    return input;
  }
  // Generated code measures no token, so it runs only where none can pass the limit.
  if (static_cast<std::uint64_t>(reader.source().end() - input) > options_.max_token_size)
    return input;
  names_.refresh();

  const FrameDetail& detail = stack.details[level];
  frame.tag = nullptr;
  frame.tag_size = UINT64_MAX;
  frame.native.stamp = detail.stamp;
  frame.native.child_counts = stack.siblings(level + 1);
  frame.native.registers_end =
      stack.registers.data() + detail.registers + tables.states[frame.state].register_count;
  Machine& machine = *machine_;
  machine.last_parent = stack.frames.data() + last_parent_;
  machine.offset_bias = reader.offset_of(input) - reinterpret_cast<std::uintptr_t>(input);
  machine.stamp_bias = stack.stamp_of(machine.offset_bias);
  machine.identity_attribute_count = 0;
  machine.type_attribute = nullptr;
  announcer_.start_run(input);

  code_->run(&machine, &frame, input);

  stack.frames.truncate(machine.top - stack.frames.data() + 1);
  // What these bytes mean depends on the ones that follow.
  const char* stop = machine.stop;
  if (*stop != '<') {
    while (stop != input && (stop[-1] == ']' || stop[-1] == '\r')) --stop;
  }
  announcer_.end_run(stop);
  return stop;
}

void NativeRunner::count_child(const Frame* parent, NameId name, std::string_view written) const {
  const NativeFrame& own = parent->native;
  if (tables.names[name].local.count != 0) {
    own.child_counts[index_of(name)] =
        next_sibling_count(own.child_counts[index_of(name)], own.stamp);
    return;
  }

  stack.count_unknown(parent - stack.frames.data() + 1, name, written, own.stamp);
}

bool NativeRunner::accepts(ValueTypeId type, std::string_view text, TextSyntax syntax) {
  if (syntax == TextSyntax::sections || (syntax != TextSyntax::plain && needs_decoding(text))) {
    if (!decoded_.reserve(text.size())) return false;
    text = decode(text, syntax, decoded_.data());
    // Only a reference leaves these in an attribute, and in a DTD's name tokens they are no spaces.
    if (syntax == TextSyntax::attribute && tables.header[0].naming == Naming::literal &&
        text.find_first_of("\t\n\r") != std::string_view::npos) {
      return false;
    }
  }
  return values.accepts(type, text);
}

}  // namespace hedge
