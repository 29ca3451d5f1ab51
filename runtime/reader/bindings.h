// The namespace prefixes in scope, as a stack.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "runtime/reader/events.h"
#include "runtime/reader/text/name_index.h"
#include "runtime/support/buffer.h"
#include "runtime/support/characters.h"

namespace hedge {

// The texts that it returns last until the next bind().
class Bindings {
 public:
  void clear() {
    bindings_.clear();
    text_.clear();
    index_.clear();
    default_uri_ = "";
    ++version_;
  }

  // For the element at `depth`, counted from 1.
  [[nodiscard]] bool bind(std::string_view prefix, std::string_view uri, std::size_t depth) {
    Binding binding = {text_.size(), prefix.size(), uri.size(), depth, index_.hash(uri), {}};
    for (std::uint32_t i = 1; uri.size() > longest_without_digest && i < std::size(binding.digest);
         ++i) {
      binding.digest[i] = index_.hash(uri, i);
    }
    const char* const old_text = text_.data();
    const bool bound = text_.append(prefix) && text_.append(uri) && text_.push(0) &&
                       bindings_.push(binding) && index_.add(index_.hash(prefix));
    if (prefix.empty() || text_.data() != old_text) find_default();
    ++version_;
    return bound;
  }
  // Undoes the latest binding, and returns its prefix.
  std::string_view unbind() {
    const std::string_view prefix = prefix_of(bindings_.back());
    text_.truncate(bindings_.back().start);
    bindings_.pop();
    index_.pop();
    if (prefix.empty()) find_default();
    ++version_;
    return prefix;
  }
  // Of the element that made the latest binding, or 0.
  std::size_t depth() const { return bindings_.empty() ? 0 : bindings_.back().depth; }

  std::string_view default_uri() const { return default_uri_; }
  // For a prefix that is not empty. In XML 1.1, binding it to the empty name undeclares it.
  bool resolve(std::string_view prefix, std::string_view& uri) const {
    const Binding* const binding = find(prefix);
    if (binding == nullptr && prefix != "xml") return false;
    uri = binding == nullptr ? xml_namespace : uri_of(*binding);
    return !uri.empty();
  }
  // The same, but faster, for a name that has a prefix and may be scanned.
  bool resolve(QualifiedName& name) {
    const std::size_t size = name.prefix.size();
    if (size > sizeof(std::uint64_t)) return resolve(name.prefix, name.uri);
    const std::uint64_t letters = load_word<std::uint64_t>(name.prefix.data()) << (64 - 8 * size);
    Recent& recent = recent_[letters * 0x9e3779b97f4a7c15 >> (64 - recent_bits)];
    if (recent.letters != letters || recent.version != version_) [[unlikely]] {
      if (!resolve(name.prefix, name.uri)) return false;
      recent = {letters, version_, name.uri};
    }
    name.uri = recent.uri;
    return true;
  }
  // One that is not empty. It looks only at the latest bindings, so that its cost is bounded.
  bool find_prefix(std::string_view uri, std::string_view& prefix) const {
    constexpr std::size_t most_tried = 200;
    for (std::size_t i = bindings_.size(); i-- > 0 && bindings_.size() - i <= most_tried;) {
      if (uri.empty() || uri_of(bindings_[i]) != uri) continue;
      prefix = prefix_of(bindings_[i]);
      if (!prefix.empty() && find(prefix) == &bindings_[i]) return true;
    }
    prefix = "xml";
    return uri == xml_namespace;
  }
  // Calls visit(prefix, uri) for each binding that no later one hides.
  template <class Visit>
  void for_each(Visit visit) const {
    for (const Binding& binding : bindings_) {
      if (find(prefix_of(binding)) == &binding) visit(prefix_of(binding), uri_of(binding));
    }
  }
  std::size_t size() const { return bindings_.size(); }
  // The same for prefixes of one namespace, at no cost in the length of its name.
  std::uint32_t namespace_hash(std::string_view prefix) const {
    const Binding* const binding = prefix.empty() ? nullptr : find(prefix);
    return binding == nullptr ? 0 : binding->uri_hash;
  }
  // For a long namespace: four zero bytes, and 128 bits of a hash with a random seed.
  std::string_view digest_of(std::string_view prefix) const {
    const Binding* const binding = find(prefix);
    if (binding == nullptr || binding->uri_size <= longest_without_digest) return {};
    return {reinterpret_cast<const char*>(binding->digest), sizeof binding->digest};
  }

 private:
  struct Binding {
    std::size_t start;  // in text_: the prefix, then the namespace
    std::size_t prefix_size;
    std::size_t uri_size;
    std::size_t depth;
    std::uint32_t uri_hash;
    std::uint32_t digest[5];
  };
  static constexpr std::size_t longest_without_digest = 256;

  // A short prefix, as one word, and what it meant at one version of the bindings.
  struct Recent {
    std::uint64_t letters = 0;
    std::uint64_t version = 0;
    std::string_view uri;
  };
  static constexpr int recent_bits = 6;

  std::string_view prefix_of(const Binding& binding) const {
    return {text_.data() + binding.start, binding.prefix_size};
  }
  std::string_view uri_of(const Binding& binding) const {
    return {text_.data() + binding.start + binding.prefix_size, binding.uri_size};
  }
  [[gnu::noinline]] const Binding* find(std::string_view prefix) const {
    const std::uint32_t found = index_.find(
        index_.hash(prefix), [&](std::uint32_t i) { return prefix_of(bindings_[i]) == prefix; });
    return found == NameIndex::absent ? nullptr : &bindings_[found];
  }
  void find_default() {
    const Binding* const binding = find("");
    default_uri_ = binding == nullptr ? "" : uri_of(*binding);
  }

  Buffer<Binding> bindings_;
  Buffer<char> text_;
  NameIndex index_;
  std::string_view default_uri_ = "";
  std::uint64_t version_ = 0;
  Recent recent_[1 << recent_bits];
};

}  // namespace hedge
