// The C API of <hedge/hedge.h> for C++17: ownership, ranges, strings and streams.
#ifndef HEDGE_HEDGE_HPP
#define HEDGE_HEDGE_HPP

#include <hedge/hedge.h>
#include <hedge/events.hpp>

#include <cstddef>
#include <exception>
#include <istream>
#include <iterator>
#include <memory>
#include <new>
#include <ostream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace hedge {
// Keeps these classes apart from the runtime's own when both are linked into one program.
inline namespace v1 {

enum class Verdict {
  valid = HEDGE_VALID,
  invalid = HEDGE_INVALID,
  malformed = HEDGE_MALFORMED,
  unreadable = HEDGE_UNREADABLE,
  bad_schema = HEDGE_BAD_SCHEMA,
  limit = HEDGE_LIMIT,
};

inline std::ostream& operator<<(std::ostream& out, Verdict verdict) {
  return out << hedge_verdict_name(static_cast<hedge_verdict>(verdict));
}

using Error = hedge_error;

struct Options : hedge_options {
  Options() : hedge_options(HEDGE_OPTIONS_INIT) {}
};

// A validator's errors or warnings. They last until it is fed again, reset or destroyed.
class Errors {
 public:
  class iterator {
   public:
    using iterator_category = std::forward_iterator_tag;
    using value_type = Error;
    using difference_type = std::ptrdiff_t;
    using pointer = const Error*;
    using reference = const Error&;

    iterator() = default;
    reference operator*() const { return *at_(validator_, index_); }
    pointer operator->() const { return at_(validator_, index_); }
    iterator& operator++() {
      ++index_;
      return *this;
    }
    iterator operator++(int) {
      const iterator before = *this;
      ++index_;
      return before;
    }
    bool operator==(const iterator& other) const { return index_ == other.index_; }
    bool operator!=(const iterator& other) const { return index_ != other.index_; }

   private:
    friend class Errors;
    friend class Validator;
    using At = const Error* (*)(const hedge_validator*, std::size_t);
    iterator(const hedge_validator* validator, At at, std::size_t index)
        : validator_(validator), at_(at), index_(index) {}

    const hedge_validator* validator_ = nullptr;
    At at_ = nullptr;
    std::size_t index_ = 0;
  };

  iterator begin() const { return {end_.validator_, end_.at_, 0}; }
  iterator end() const { return end_; }
  std::size_t size() const { return end_.index_; }
  bool empty() const { return size() == 0; }
  const Error& operator[](std::size_t index) const { return *end_.at_(end_.validator_, index); }

 private:
  friend class Validator;
  explicit Errors(iterator end) : end_(end) {}
  iterator end_;
};

// A start tag. It lasts for the call that receives it.
class Element {
 public:
  struct Attribute {
    std::string_view uri;
    std::string_view local;
    std::string_view value;
  };

  explicit Element(const hedge_element& element) : element_(element) {}

  std::string_view uri() const { return {element_.uri, element_.uri_size}; }
  std::string_view local() const { return {element_.local, element_.local_size}; }
  std::size_t attribute_count() const { return element_.attribute_count; }
  Attribute attribute(std::size_t index) const {
    const hedge_attribute& one = element_.attributes[index];
    return {{one.uri, one.uri_size}, {one.local, one.local_size}, {one.value, one.value_size}};
  }

 private:
  const hedge_element& element_;
};

// Reads a document in the pass that validates it. An exception ends the calls for that document,
// and comes out of the feed() or finish() that is running.
class Listener {
 public:
  virtual ~Listener() = default;
  virtual void start(const Element& /*element*/) {}
  virtual void text(std::string_view /*piece*/) {}
  virtual void end() {}
};

// Belongs to one thread. One that has been moved from may only be assigned to or destroyed.
class Validator {
 public:
  explicit Validator(const hedge_schema& schema, const hedge_options& options = Options())
      : Validator(&schema, options) {}
  static Validator for_well_formedness(const hedge_options& options = Options()) {
    return {nullptr, options};
  }

  // A whole document.
  Verdict validate(std::string_view document) {
    reset();
    feed(document);
    return finish();
  }
  // A stream that fails before its end is `unreadable`, with no error of its own in errors().
  Verdict validate(std::istream& document) {
    reset();
    std::vector<char>& buffer = state_->buffer;
    buffer.resize(1 << 16);
    while (document) {
      read_some(document, buffer.data(), static_cast<std::streamsize>(buffer.size()));
      if (feed({buffer.data(), static_cast<std::size_t>(document.gcount())}) > Verdict::invalid) {
        return finish();
      }
    }
    return document.eof() && !document.bad() ? finish() : Verdict::unreadable;
  }

  // A document in chunks. feed() returns the verdict so far.
  void reset() {
    hedge_reset(get());
    state_->thrown = nullptr;
    state_->muted = false;
  }
  Verdict feed(std::string_view chunk) {
    return after(hedge_feed(get(), chunk.data(), chunk.size()));
  }
  Verdict finish() { return after(hedge_finish(get())); }
  // After reset(): the file that this document's relative references start from.
  void set_base(const std::string& path) {
    if (hedge_set_base(get(), path.c_str()) == 0) throw std::bad_alloc();
  }

  // The listener must outlive its use. Null removes it.
  void set_listener(Listener* listener) {
    static constexpr hedge_callbacks callbacks = {
        [](void* state, const hedge_element* element) {
          tell(state, [&](Listener& to) { to.start(Element(*element)); });
        },
        [](void* state, const char* text, std::size_t size) {
          tell(state, [&](Listener& to) { to.text({text, size}); });
        },
        [](void* state) { tell(state, [](Listener& to) { to.end(); }); }};
    static constexpr hedge_callbacks no_callbacks = {nullptr, nullptr, nullptr};
    state_->listener = listener;
    hedge_set_callbacks(get(), listener == nullptr ? &no_callbacks : &callbacks, state_.get());
  }

  // Typed events for the elements with these names, "local" or "{uri}local", or with none for all.
  // Call it between documents. The listener must outlive its use. Null removes it.
  void listen(EventListener* listener, const std::vector<std::string>& names = {}) {
    std::vector<const char*> pointers;
    pointers.reserve(names.size());
    for (const std::string& name : names) pointers.push_back(name.c_str());
    const hedge_listener callbacks = {
        sizeof(hedge_listener),
        pointers.data(),
        pointers.size(),
        [](void* state, const hedge_event* event) {
          return ask(state,
                     [&](EventListener& to, hedge_validator* v) { return to.start({v, *event}); });
        },
        [](void* state, const hedge_event* event) {
          return ask(state,
                     [&](EventListener& to, hedge_validator* v) { return to.end({v, *event}); });
        },
        [](void* state, const char* text, std::size_t size) {
          return ask(state, [&](EventListener& to, auto) { return to.text({text, size}); });
        },
        [](void* state, const Error* error) {
          return ask(state, [&](EventListener& to, auto) { return to.error(*error); });
        },
        [](void* state, const Error* warning) {
          return ask(state, [&](EventListener& to, auto) { return to.warning(*warning); });
        }};
    state_->events = listener;
    if (hedge_listen(get(), listener == nullptr ? nullptr : &callbacks, state_.get()) == 0) {
      throw std::bad_alloc();
    }
  }

  Errors errors() const { return Errors({get(), hedge_error_at, hedge_error_count(get())}); }
  Errors warnings() const { return Errors({get(), hedge_warning_at, hedge_warning_count(get())}); }
  hedge_validator* get() const { return state_->validator.get(); }

 private:
  // On the heap, so that the callbacks still find it after a move.
  struct State {
    std::unique_ptr<hedge_validator, void (*)(hedge_validator*)> validator{nullptr,
                                                                           hedge_validator_free};
    Listener* listener = nullptr;
    EventListener* events = nullptr;
    std::vector<char> buffer;  // for streams
    std::exception_ptr thrown;
    bool muted = false;
  };

  Validator(const hedge_schema* schema, const hedge_options& options)
      : state_(std::make_unique<State>()) {
    state_->validator.reset(hedge_validator_new(schema, &options));
    if (get() == nullptr) {
      throw std::runtime_error("hedge: out of memory, or the schema is from another release");
    }
  }

  // read() sets failbit at the end of the stream, and throws for it if the caller has asked so.
  static void read_some(std::istream& in, char* buffer, std::streamsize size) {
    try {
      in.read(buffer, size);
    } catch (const std::ios_base::failure&) {
      if (in.bad() || !in.eof()) throw;
    }
  }

  // No exception may pass through the runtime.
  template <class Call>
  static void tell(void* user, Call call) noexcept {
    State& state = *static_cast<State*>(user);
    if (state.muted) return;
    try {
      call(*state.listener);
    } catch (...) {
      state.thrown = std::current_exception();
      state.muted = true;
    }
  }

  template <class Call>
  static hedge_action ask(void* user, Call call) noexcept {
    State& state = *static_cast<State*>(user);
    try {
      return static_cast<hedge_action>(call(*state.events, state.validator.get()));
    } catch (...) {
      state.thrown = std::current_exception();
      return HEDGE_STOP;
    }
  }

  Verdict after(hedge_verdict verdict) {
    if (state_->thrown) std::rethrow_exception(std::exchange(state_->thrown, nullptr));
    return static_cast<Verdict>(verdict);
  }

  std::unique_ptr<State> state_;
};

}  // namespace v1
}  // namespace hedge

#endif
