#include "runtime/cli/text.h"

#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <memory>

#include "runtime/support/characters.h"
#include "runtime/support/message.h"
#include "runtime/support/utf8.h"

namespace hedge::cli {
namespace {

constexpr std::string_view replacement_character = "\xef\xbf\xbd";

// Copies `text`, but hands the characters for which `is_special` holds to `escape`.
template <class IsSpecial, class Escape>
void copy_escaping(Text& out, std::string_view text, IsSpecial is_special, Escape escape) {
  while (!text.empty()) {
    std::size_t plain = 0;
    while (plain < text.size() && text[plain] >= ' ' && text[plain] < 0x7f &&
           !is_special(static_cast<char32_t>(text[plain]))) {
      ++plain;
    }
    out << std::string_view(text.data(), plain);
    text.remove_prefix(plain);
    if (text.empty()) return;
    const Decoded next = decode_utf8(text);
    if (next.size == 0) {
      out << replacement_character;
    } else if (is_special(next.code)) {
      escape(next.code);
    } else {
      out << std::string_view(text.data(), next.size);
    }
    text.remove_prefix(next.size == 0 ? 1 : next.size);
  }
}

}  // namespace

Text& Text::operator<<(std::string_view text) {
  if (!bytes_.append(text)) complete_ = false;
  return *this;
}

Text& Text::operator<<(const Text& text) {
  if (!text.complete_) complete_ = false;
  return *this << text.view();
}

Text& Text::operator<<(std::uint64_t number) { return *this << Message(number).view(); }

Text& Text::operator<<(ForTerminal text) {
  const auto is_special = [](char32_t c) { return c < ' ' || c >= 0x7f; };
  copy_escaping(*this, text.text, is_special, [&](char32_t c) {
    char bytes[4];
    Message escaped;
    escaped.append_escaped({bytes, encode_utf8(c, bytes)});
    *this << escaped.view();
  });
  return *this;
}

Text& Text::operator<<(AsJson text) {
  const auto is_special = [](char32_t c) { return moves_the_cursor(c) || c == '"' || c == '\\'; };
  *this << "\"";
  copy_escaping(*this, text.text, is_special, [&](char32_t c) {
    char escape[12];
    std::snprintf(escape, sizeof escape, c == '"' || c == '\\' ? "\\%c" : "\\u%04x",
                  static_cast<unsigned>(c));
    *this << escape;
  });
  return *this << "\"";
}

Text& Text::operator<<(AsXml text) {
  const auto is_special = [](char32_t c) {
    return moves_the_cursor(c) || c == '"' || c == '&' || c == '<' || c == '>' || c == 0xfffe ||
           c == 0xffff;
  };
  copy_escaping(*this, text.text, is_special, [&](char32_t c) {
    switch (c) {
      case '"': *this << "&quot;"; break;
      case '&': *this << "&amp;"; break;
      case '<': *this << "&lt;"; break;
      case '>': *this << "&gt;"; break;
      default:
        if (is_xml_character(c)) {
          *this << "&#" << std::uint64_t{c} << ";";
        } else {
          *this << replacement_character;
        }
    }
  });
  return *this;
}

Text& Text::operator<<(Decimal number) {
  char digits[48];
  std::snprintf(digits, sizeof digits, "%.*f", number.places, number.value);
  return *this << digits;
}

Text& Text::operator<<(Counted counted) {
  return *this << counted.count << " " << counted.noun << (counted.count == 1 ? "" : "s");
}

void Text::repeat(char byte, std::size_t count) {
  if (!bytes_.resize(bytes_.size() + count, byte)) complete_ = false;
}

void Text::clear() {
  bytes_.clear();
  complete_ = true;
}

void Text::release() {
  std::destroy_at(&bytes_);
  std::construct_at(&bytes_);
  complete_ = true;
}

int Text::flush(int descriptor) {
  int failure = complete_ ? 0 : ENOMEM;
  for (std::string_view rest = view(); failure == 0 && !rest.empty();) {
    const ssize_t written = ::write(descriptor, rest.data(), rest.size());
    if (written >= 0) {
      rest.remove_prefix(static_cast<std::size_t>(written));
    } else if (errno == EAGAIN) {
      pollfd writable = {descriptor, POLLOUT, 0};
      ::poll(&writable, 1, -1);
    } else if (errno != EINTR) {
      failure = errno;
    }
  }
  clear();
  return failure;
}

bool is_terminal(int descriptor) {
  const char* kind = std::getenv("TERM");
  return ::isatty(descriptor) != 0 && (kind == nullptr || std::string_view(kind) != "dumb");
}

void ignore_write_signals() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

}  // namespace hedge::cli
