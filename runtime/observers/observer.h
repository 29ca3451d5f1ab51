// An observer hears of a document while it is validated. Keys and IDs, the C callbacks and the tree
// for rules are observers. Both engines announce the same events, and so does a run without a
// grammar, in which every name is foreign_name and every type is none.
//
// An observer costs what it watches. It selects names, and hears of the start and the end of each
// element that has one. At a start it may ask for the element's content, and then hears of all
// that is inside. An error never stops the events, unless it stops the reading.
//
// Positions are byte offsets in the document as UTF-8, and what comes from an entity has the offset
// of the reference. Reporter::locate counts lines. All that an event points to lasts for the call.
// Tests: test/unit/properties/agreement_test.cpp.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/format/frame.h"
#include "runtime/reader/events.h"
#include "runtime/support/arrays.h"

namespace hedge {

class NameMask;
class Reader;
class Reporter;
class ValueChecker;
struct Tables;

// What an observer needs beyond names and offsets. Generated code works out only what is needed.
struct Needs {
  bool whole_document = false;  // every event, whatever select_names() and start() say
  bool tags = false;            // ElementStart::tag
  bool typed_values = false;    // ElementStart::values and is_nil, ElementEnd::kind and value
  bool text = false;            // text(), in content that it has asked for
  bool comments = false;        // comment() and instruction() there, and around the root
  // The whole input stays in memory: Reader::source() has it, and an error can be reported at any
  // offset, with its line. Otherwise only at the current token or at an open element.
  bool source = false;
  // The elements that the tables mark for keys, those with an ID or a reference to one, and those
  // that an error has left unchecked. Generated code is specialized for this, and gives only the
  // values that IDs and keys look at.
  bool identity = false;
};

// The parts of the validator, which outlive the observer's use.
struct ObservedDocument {
  Reader& reader;      // resolves prefixes, and can be stopped
  Reporter& reporter;  // takes errors
  ValueChecker& values;
};

// A text, before its type's rule for white space, and the first value type that accepted it. The
// type is none if no type did, or if none was asked.
struct TypedValue {
  NameId name;  // of the attribute or the element
  ValueTypeId type;
  std::string_view text;
  std::uint64_t offset;  // of the attribute; for a default or an element's value, of the element
};

// What both ends of an element have.
struct ElementEvent {
  // A name that the schema does not mention is its namespace's `others`, or foreign_name.
  NameId name;
  std::size_t depth;  // the root's is 1
  // Frame 0 is the document and the last is this element. It is empty without a grammar.
  std::span<const Frame> stack;
  std::uint64_t end_offset;  // after the tag's `>`
};

struct ElementStart : ElementEvent {
  std::uint64_t offset;  // of the `<`
  // The first candidate type whose attributes fit, or none if the element is not being validated.
  TypeId type;
  std::span<const ConstraintId> constraints;  // those whose scope it is
  // Its name with the namespace, its attributes with a DTD's defaults, and its bindings.
  const StartTag* tag;
  // One for each of the tag's attributes, in their order. Then come the bindings, which are
  // attributes to a DTD, and the defaults of the type. It is empty if `type` is none.
  std::span<const TypedValue> values;
  bool is_nil;
};

enum class ContentKind : std::uint8_t { simple, complex, nil };

struct ElementEnd : ElementEvent {
  ContentKind kind;
  TypedValue value;  // whole only if start() asked for it or for the content
};

// What an observer wants of an element, beside its end.
enum class Follow : std::uint8_t { nothing, value, content };

class Observer {
 public:
  // Asked when the observer is added, and again by Validator::update_observers.
  virtual Needs needs() const = 0;
  // Before a root whose schema is not that of the last one. `tables` is null without a grammar.
  virtual void select_names(const Tables* /*tables*/, NameMask& /*mask*/) {}

  // Before the first event. For an observer that is added in the prolog, that is at once.
  virtual void start_document(const ObservedDocument& /*document*/) {}
  // Just before the root's start, when the schema is known. `tables` is null without a grammar.
  virtual void start_root(const Tables* /*tables*/) {}
  // An element's own errors are reported before its start and its end are announced.
  virtual Follow start(const ElementStart& element) = 0;
  virtual void end(const ElementEnd& element) = 0;
  // A piece of text that is not empty, with references replaced and line ends normalized. The
  // engines may cut one text in different places.
  virtual void text(std::string_view /*text*/, std::uint64_t /*offset*/) {}
  virtual void comment(std::string_view /*text*/, std::uint64_t /*offset*/) {}
  virtual void instruction(std::string_view /*target*/, std::string_view /*data*/,
                           std::uint64_t /*offset*/) {}
  // Input is about to leave memory. It is the last chance to locate an offset in it.
  virtual void source_will_move() {}
  // Only for a document that was read to its end, whether valid or invalid.
  virtual void end_document() {}

 protected:
  ~Observer() = default;
};

// The names that one observer selects. It may hear of other names that have the same NameId.
class NameMask {
 public:
  NameMask(const Tables* tables, std::span<std::uint8_t> observers, std::uint8_t bit)
      : tables_(tables), observers_(observers), bit_(bit) {}

  void add(NameId name) { observers_[index_of(name)] |= bit_; }
  void add(std::string_view uri, std::string_view local);
  void add_in_any_namespace(std::string_view local);
  // The names of a definition, whose wildcards also take names that the schema mentions elsewhere.
  void add_name_map(Slice names);

 private:
  const Tables* tables_;
  std::span<std::uint8_t> observers_;  // by NameId
  std::uint8_t bit_;
};

}  // namespace hedge
