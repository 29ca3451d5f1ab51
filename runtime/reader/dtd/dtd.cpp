#include "runtime/reader/dtd/dtd.h"

#include <algorithm>

#include "runtime/support/hash.h"

namespace hedge {
namespace {

constexpr std::uint32_t absent = NameIndex::absent;

class Fingerprinter {
 public:
  void add(std::string_view text, std::uint64_t number = 0) {
    for (std::uint64_t& half : halves_) {
      half = hash_bytes(text, fold_multiply(half ^ number, 0x9e3779b97f4a7c15) + half);
    }
  }
  const Dtd::Fingerprint& result() const { return halves_; }

 private:
  Dtd::Fingerprint halves_ = {random_seed(), hash_bytes("second half", random_seed())};
};

template <class Low, class Middle>
std::uint64_t pack(Low low, Middle middle, std::uint64_t high) {
  return static_cast<std::uint8_t>(low) | static_cast<std::uint8_t>(middle) << 8 | high << 16;
}

}  // namespace

const ElementType* Dtd::find_element(std::string_view name) const {
  const std::uint32_t found = element_index_.find(
      element_index_.hash(name), [&](std::uint32_t i) { return elements_[i].name == name; });
  return found == absent ? nullptr : &elements_[found];
}

AttributeDeclaration* Dtd::find_attribute(const ElementType& element, std::string_view name) {
  const std::size_t number = &element - elements_.data();
  const std::uint32_t found =
      attribute_index_.find(attribute_index_.hash(name, number), [&](std::uint32_t i) {
        return attributes_[i].element == number && attributes_[i].name == name;
      });
  return found == absent ? nullptr : &attributes_[found];
}

bool Dtd::has_notation(std::string_view name) const {
  return notation_index_.find(notation_index_.hash(name),
                              [&](std::uint32_t i) { return notations_[i] == name; }) != absent;
}

void Dtd::clear() {
  arena_.clear();
  elements_.clear();
  attributes_.clear();
  entities_.clear();
  notations_.clear();
  particles_.clear();
  tokens_.clear();
  element_index_.clear();
  attribute_index_.clear();
  notation_index_.clear();
  declares_elements_ = changes_tags_ = false;
  default_filter_ = {};
  key_ = {};
}

ElementType* Dtd::intern_element(std::string_view name) {
  if (const ElementType* known = find_element(name)) return &elements_[known - elements_.data()];
  const bool added =
      arena_.keep(name) && elements_.push({name}) && element_index_.add(element_index_.hash(name));
  return added ? &elements_.back() : nullptr;
}

bool Dtd::add_attribute(ElementType& element, AttributeDeclaration attribute) {
  const auto number = static_cast<std::uint32_t>(attributes_.size());
  attribute.element = static_cast<std::uint32_t>(&element - elements_.data());
  if (!arena_.keep(attribute.name) || !arena_.keep(attribute.value) ||
      !attributes_.push(attribute) ||
      !attribute_index_.add(attribute_index_.hash(attribute.name, attribute.element))) {
    return false;
  }
  element.has_id |= attribute.type == AttributeDeclaration::Type::id;
  element.has_notation |= attribute.type == AttributeDeclaration::Type::notation;
  element.has_tokenized |= attribute.type != AttributeDeclaration::Type::cdata;
  changes_tags_ |= element.has_tokenized || attribute.has_default();
  if (attribute.has_default()) {
    if (element.last_default == absent) {
      element.first_default = number;
    } else {
      attributes_[element.last_default].next_default = number;
    }
    element.last_default = number;
    default_filter_[hash_for_filter(element.name)] = true;
  }
  return true;
}

bool Dtd::add_notation(std::string_view name) {
  return arena_.keep(name) && notations_.push(name) &&
         notation_index_.add(notation_index_.hash(name));
}

bool Dtd::add_particle(Particle particle) {
  return (particle.name.empty() || arena_.keep(particle.name)) && particles_.push(particle);
}

bool Dtd::add_token(std::string_view token) { return arena_.keep(token) && tokens_.push(token); }

void Dtd::take_fingerprint() {
  Fingerprinter print;
  print.add("", elements_.size());
  for (const ElementType& element : elements_) {
    print.add(element.name, pack(element.content, 0, element.particles.count));
    for (const Particle& particle : particles(element)) {
      print.add(particle.name, pack(particle.kind, particle.repeat, particle.operands));
    }
  }
  for (const AttributeDeclaration& attribute : attributes_) {
    print.add(attribute.name, attribute.element);
    print.add(attribute.value, pack(attribute.type, attribute.presence, attribute.tokens.count));
    for (const std::string_view token : tokens(attribute)) print.add(token);
  }
  fingerprint_ = print.result();
}

Dtd* DtdCache::find(std::string_view key, bool checks_files) {
  const auto is_unchanged = [](const DtdFile& file) {
    return stamp_file(file.path.data()) == file.stamp;
  };
  for (std::size_t i = 0; i < dtds_.size(); ++i) {
    Dtd& dtd = dtds_[i];
    if (dtd.key_ != key || !dtd.entities_.is_reusable()) continue;
    if (!checks_files || std::ranges::all_of(dtd.files(), is_unchanged)) {
      last_used_[i] = ++clock_;
      return &dtd;
    }
    dtd.key_ = {};
  }
  return nullptr;
}

Dtd& DtdCache::make() {
  const auto oldest = std::min_element(last_used_.begin(), last_used_.end());
  *oldest = ++clock_;
  Dtd& dtd = dtds_[oldest - last_used_.begin()];
  dtd.clear();
  return dtd;
}

void DtdCache::keep(Dtd& dtd, std::string_view key) {
  if (dtd.arena_.keep(key)) dtd.key_ = key;
}

std::size_t collapse_spaces(char* text, std::size_t size) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < size; ++i) {
    if (text[i] != ' ' || (kept != 0 && text[kept - 1] != ' ')) text[kept++] = text[i];
  }
  return kept != 0 && text[kept - 1] == ' ' ? kept - 1 : kept;
}

}  // namespace hedge
