#include "runtime/support/uri.h"

#include <strings.h>

#include <algorithm>
#include <cstring>

namespace hedge {
namespace {

constexpr bool is_scheme_start(char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }

constexpr bool is_scheme_character(char c) {
  return is_scheme_start(c) || (c >= '0' && c <= '9') || c == '+' || c == '-' || c == '.';
}

bool starts_in_any_case(std::string_view text, std::string_view start) {
  return text.size() >= start.size() && ::strncasecmp(text.data(), start.data(), start.size()) == 0;
}

// Removes `file:` and the name of this host. False if another scheme or host is named.
bool strip_to_path(std::string_view& reference) {
  // One letter before a colon is a drive, not a scheme.
  if (const std::string_view scheme = scheme_of(reference); scheme.size() > 1) {
    if (!starts_in_any_case(reference, "file:")) return false;
    reference.remove_prefix(scheme.size() + 1);
  }
  if (starts_in_any_case(reference, "//localhost/")) {
    reference.remove_prefix(std::strlen("//localhost"));
  }
  // What is left of file:////host/x is a share on that host (RFC 8089, E.3.2).
  if (reference.starts_with("///")) reference.remove_prefix(2);
  return !reference.starts_with("//");
}

int value_of_hex_digit(char c) {
  if (c >= '0' && c <= '9') return c - '0';
  return (c | 0x20) >= 'a' && (c | 0x20) <= 'f' ? (c | 0x20) - 'a' + 10 : -1;
}

// With its last slash. Without a slash, npos + 1 is 0.
std::string_view folder_part(std::string_view path) { return {path.data(), path.rfind('/') + 1}; }

// Works on what follows `start`. A `..` that would leave a relative path's start is kept. The
// path of an absolute URI follows RFC 3986 instead, which drops such a `..` and keeps empty
// segments.
void remove_dot_segments(Buffer<char>& path, std::size_t start, bool is_of_absolute_uri = false) {
  char* const root = path.data() + start + (start < path.size() && path[start] == '/' ? 1 : 0);
  char* floor = root;  // after the `..` segments that cannot be removed
  char* out = root;
  for (char* p = root; p != path.end();) {
    char* const slash = std::find(p, path.end(), '/');
    const std::string_view segment(p, static_cast<std::size_t>(slash - p));
    char* const next = slash == path.end() ? slash : slash + 1;
    if (segment == ".." && out != floor) {
      do --out;
      while (out != floor && out[-1] != '/');
    } else if (segment != "." && (is_of_absolute_uri ? segment != ".." : !segment.empty())) {
      const bool goes_up = segment == "..";
      std::memmove(out, p, next - p);
      out += next - p;
      if (goes_up) floor = out;
    }
    p = next;
  }
  path.truncate(out - path.data());
}

// The size of a folder's path up to the end of its last '..', or 0. Only the file system knows
// where that part leads, since what stands before the '..' may be a link.
std::size_t size_of_climbing_part(std::string_view folder) {
  const std::size_t last = folder.rfind("/../");
  return last == std::string_view::npos ? 0 : last + std::strlen("/../");
}

bool ends_in_parent(std::string_view path) { return path == ".." || path.ends_with("/.."); }

struct UriParts {
  std::string_view scheme;  // with its colon
  std::string_view host;    // with the two slashes before it
  std::string_view path;
  std::string_view tail;  // the query and the fragment
};

UriParts split_uri(std::string_view uri) {
  const auto take = [&uri](std::size_t size) {
    const std::string_view part(uri.data(), std::min(size, uri.size()));
    uri.remove_prefix(part.size());
    return part;
  };
  const std::size_t scheme_size = scheme_of(uri).size();
  const std::string_view scheme = take(scheme_size == 0 ? 0 : scheme_size + 1);
  const std::string_view host = take(uri.starts_with("//") ? uri.find_first_of("/?#", 2) : 0);
  const std::string_view path = take(uri.find_first_of("?#"));
  return {scheme, host, path, uri};
}

// 'a:b' would be read as a scheme, and the empty reference as the file that holds it.
bool keep_relative(Buffer<char>& uri) {
  if (!uri.empty() && scheme_of(uri.view()).empty()) return true;
  const std::size_t size = uri.size();
  if (!uri.resize(size + 2)) return false;
  std::memmove(uri.data() + 2, uri.data(), size);
  std::memcpy(uri.data(), "./", 2);
  return true;
}

}  // namespace

std::string_view scheme_of(std::string_view reference) {
  std::size_t size = 0;
  while (size < reference.size() && is_scheme_character(reference[size])) ++size;
  const bool is_scheme =
      size < reference.size() && reference[size] == ':' && is_scheme_start(reference[0]);
  return {reference.data(), is_scheme ? size : 0};
}

bool is_remote(std::string_view reference) { return !strip_to_path(reference); }

bool append_escaped_path(std::string_view path, Buffer<char>& uri) {
  constexpr char digits[] = "0123456789ABCDEF";
  return std::ranges::all_of(path, [&](unsigned char byte) {
    const char c = static_cast<char>(byte);
    const char escape[] = {'%', digits[byte >> 4], digits[byte & 15]};
    const bool is_plain = (is_scheme_character(c) && c != '+') || c == '/' || c == '_' || c == '~';
    return is_plain ? uri.push(c) : uri.append(escape, sizeof escape);
  });
}

bool append_unescaped(std::string_view text, Buffer<char>& bytes) {
  while (!text.empty()) {
    const bool is_escape = text.size() >= 3 && text[0] == '%' && value_of_hex_digit(text[1]) >= 0 &&
                           value_of_hex_digit(text[2]) >= 0 && !text.starts_with("%00");
    const int byte =
        is_escape ? value_of_hex_digit(text[1]) * 16 + value_of_hex_digit(text[2]) : text[0];
    if (!bytes.push(static_cast<char>(byte))) return false;
    text.remove_prefix(is_escape ? 3 : 1);
  }
  return true;
}

bool resolve_reference(std::string_view reference, std::string_view base, Buffer<char>& path) {
  strip_to_path(reference);
  path.clear();
  if (!reference.empty()) base = reference.starts_with('/') ? "" : folder_part(base);
  if (!path.append(base) || !append_unescaped(reference, path) ||
      (ends_in_parent(reference) && !path.push('/')) || !path.reserve(path.size() + 1)) {
    return false;
  }
  remove_dot_segments(path, size_of_climbing_part(base));
  *path.end() = 0;
  return true;
}

bool resolve_uri(std::string_view reference, std::string_view base, Buffer<char>& uri) {
  uri.clear();
  const UriParts own = split_uri(reference);
  if (base.empty() || !own.scheme.empty()) return uri.append(reference);
  const UriParts outer = split_uri(base);
  if (!own.host.empty()) return uri.append(outer.scheme) && uri.append(reference);
  if (own.path.empty()) {
    const std::size_t kept = base.find_first_of(reference.starts_with('?') ? "?#" : "#");
    return uri.append(base.data(), std::min(kept, base.size())) && uri.append(reference);
  }

  if (!uri.append(outer.scheme) || !uri.append(outer.host)) return false;
  const std::size_t start = uri.size();
  const std::string_view folder =
      !outer.host.empty() && outer.path.empty() ? "/" : folder_part(outer.path);
  if (!uri.append(own.path.starts_with('/') ? "" : folder) || !uri.append(own.path)) return false;
  if (ends_in_parent(own.path) && !uri.push('/')) return false;
  remove_dot_segments(uri, start, !outer.host.empty());
  return (start != 0 || keep_relative(uri)) && uri.append(own.tail);
}

}  // namespace hedge
