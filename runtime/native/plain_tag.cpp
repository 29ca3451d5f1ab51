#include "runtime/native/plain_tag.h"

#include "runtime/reader/text/scan.h"

namespace hedge::native {

void PlainTag::resolve_name(std::string_view written) {
  tag_.name = split_name(written);
  reader_.resolve_prefix(tag_.name.prefix, tag_.name.uri);
}

const StartTag* PlainTag::read_attributes(const Frame& frame) {
  std::size_t count = 0;
  for (const char* p = frame.tag + frame.tag_size;
       *(p = scan::skip_spaces(p)) != '>' && *p != '/';) {
    if (!attributes_.reserve(count + 1)) return reader_.reread_start_tag(frame.tag - 1);
    Attribute& attribute = attributes_[count++];
    attributes_.truncate(count);
    QualifiedName& name = attribute.name;
    const char* local = p;
    const char* equals = scan::skip_ascii_name(p);
    name.prefix = scan::between(p, p);
    name.uri = "";
    if (*equals == ':') {
      name.prefix = {p, equals};
      reader_.resolve_prefix(name.prefix, name.uri);
      equals = scan::skip_ascii_name(local = equals + 1);
    }
    const char quote = equals[1];
    if (*equals != '=' || is_space(quote)) return reader_.reread_start_tag(frame.tag - 1);
    const char* const stop = quote == '"'
                                 ? scan::skip_characters<'"', '&', '\n', '\t'>(equals + 2)
                                 : scan::skip_characters<'\'', '&', '\n', '\t'>(equals + 2);
    if (*stop != quote) return reader_.reread_start_tag(frame.tag - 1);
    name.written = {p, equals};
    name.local = {local, equals};
    attribute.value = {equals + 2, stop};
    attribute.offset = frame.offset + (p - (frame.tag - 1));
    attribute.is_default = false;
    p = stop + 1;
  }
  tag_.attributes = {attributes_.data(), count};
  return &tag_;
}

}  // namespace hedge::native
