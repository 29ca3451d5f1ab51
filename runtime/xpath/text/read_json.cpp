// parse-json(), json-doc() and json-to-xml(). The text is cut into tokens first, so that nothing is
// left to clean up when an option's function fails. Neither recurses on the nesting.
#include <initializer_list>

#include "runtime/support/characters.h"
#include "runtime/xpath/items/maps.h"
#include "runtime/xpath/library/functions.h"
#include "runtime/xpath/text/tools.h"

namespace hedge::xpath {
namespace {

using formatting::JsonToken;
using JsonKind = JsonToken::Kind;

struct JsonExtent {
  std::size_t tokens;
  std::size_t offset;
  bool is_right;
};

// `tokens` may be null, to count them.
JsonExtent scan_json(std::string_view json, JsonToken* tokens) {
  formatting::JsonReader reader(json);
  for (std::size_t count = 0;; ++count) {
    const JsonToken token = reader.next();
    if (token.kind >= JsonKind::end) return {count, reader.offset(), token.kind == JsonKind::end};
    if (tokens != nullptr) tokens[count] = token;
  }
}

class JsonInput {
 public:
  // The first of `policies` is the default for duplicate keys.
  JsonInput(const Call& call, std::string_view json,
            std::initializer_list<std::string_view> policies)
      : evaluator_(call.evaluator), duplicates(*policies.begin()) {
    if (call.count == 2) read_options(call[1], policies);
    const JsonExtent extent = scan_json(json, nullptr);
    if (!extent.is_right) {
      evaluator_.fail("FOJS0001", "the JSON text is wrong near byte ", extent.offset + 1);
    }
    JsonToken* const list = evaluator_.allocate<JsonToken>(extent.tokens);
    if (!scan_json(json, list).is_right) evaluator_.fail_at_limit("out of memory");
    evaluator_.spend(extent.tokens);
    tokens = {list, extent.tokens};
  }

  // With its escapes resolved, or as the options ask.
  std::string_view string(std::string_view written) const {
    Text out(evaluator_);
    while (!written.empty()) {
      const formatting::JsonCharacter next = formatting::first_json_character(written);
      written.remove_prefix(next.size);
      const bool is_special =
          next.code < ' ' || (next.code >= 0x7f && next.code < 0xa0) || next.code == '\\';
      if (is_xml_character(next.code) && !(escapes && is_special)) {
        out.add_character(next.code);
      } else if (!escapes && fallback_.is_empty()) {
        out.add_character(0xfffd);
      } else {
        out << replacement_of(next.code);
      }
    }
    return out.view();
  }

  [[noreturn]] void reject(std::string_view key) const {
    evaluator_.fail("FOJS0003", "a JSON object has the key ", Quoted{key}, " twice");
  }

 private:
  void read_options(Value options, std::initializer_list<std::string_view> policies) {
    text::option_of(evaluator_, options, "liberal", Type::boolean);
    escapes = text::option_of(evaluator_, options, "escape", Type::boolean).integer != 0;
    fallback_ = text::option_of(evaluator_, options, "fallback", Type::function);
    if (!fallback_.is_empty() && evaluator_.arity_of(fallback_) != 1) {
      evaluator_.fail("XPTY0004", "the option 'fallback' must be a function with one parameter");
    }
    if (escapes && !fallback_.is_empty()) {
      evaluator_.fail("FOJS0005", "the options 'escape' and 'fallback' exclude each other");
    }
    const Item policy = text::option_of(evaluator_, options, "duplicates", Type::string);
    if (policy.is_empty()) return;
    duplicates = policy.text();
    for (const std::string_view known : policies) {
      if (known == duplicates) return;
    }
    evaluator_.fail("FOJS0005", "the option 'duplicates' cannot be ", Quoted{duplicates});
  }

  std::string_view replacement_of(char32_t code) const {
    text::Tools& tools = text::Tools::of(evaluator_);
    formatting::add_json_escape(code, tools.begin_text());
    const Value escape = tools.finish_text(evaluator_);
    if (escapes) return escape.text();
    const Value result = evaluator_.atomize(evaluator_.call(fallback_, {&escape, 1}));
    if (!is_textual(result.type)) evaluator_.fail("XPTY0004", "'fallback' must give one string");
    return result.text();
  }

  Evaluator& evaluator_;
  Item fallback_;

 public:
  std::span<const JsonToken> tokens;
  std::string_view duplicates;
  bool escapes = false;
};

// `members` are keys and values in turn.
Item map_of_members(Evaluator& evaluator, const JsonInput& input, std::span<const Value> members) {
  MapBuilder map(evaluator);
  for (std::size_t i = 0; i < members.size(); i += 2) {
    MapEntry* const earlier = map.add(members[i], members[i + 1]);
    if (earlier != nullptr && input.duplicates == "reject") input.reject(members[i].text());
    if (earlier != nullptr && input.duplicates == "use-last") earlier->value = members[i + 1];
  }
  return map.finish();
}

Value value_of_json(const Call& call, std::string_view json) {
  struct Open {
    JsonKind kind;
    std::size_t first;
  };
  Evaluator& evaluator = call.evaluator;
  const JsonInput input(call, json, {"use-first", "use-last", "reject"});
  List<Open> open(evaluator);
  List<Value> values(evaluator);
  for (const JsonToken& token : input.tokens) {
    switch (token.kind) {
      case JsonKind::object:
      case JsonKind::array: open.push({token.kind, values.size()}); break;
      case JsonKind::close: {
        const Open closed = open.pop();
        List<Value> members(evaluator);
        members.append(values.span().subspan(closed.first));
        values.resize(closed.first);
        values.push(closed.kind == JsonKind::array
                        ? make_array(members.span())
                        : map_of_members(evaluator, input, members.span()));
        break;
      }
      case JsonKind::number: values.push(parse_floating(token.text)); break;
      case JsonKind::boolean: values.push(make_boolean(token.text == "true")); break;
      case JsonKind::null: values.push({}); break;
      default: values.push(make_string(input.string(token.text))); break;
    }
  }
  return values[0];
}

// Returns the last token of the value that starts at `first`.
std::size_t skip_json_value(std::span<const JsonToken> tokens, std::size_t first) {
  for (std::size_t depth = 0;; ++first) {
    depth += tokens[first].kind < JsonKind::close ? 1 : 0;
    depth -= tokens[first].kind == JsonKind::close ? 1 : 0;
    if (depth == 0) return first;
  }
}

void add_json_element(const JsonInput& input, const JsonToken& token, Item key,
                      text::ResultTree& result) {
  constexpr std::string_view names[] = {"map",    "array",  "",        "",
                                        "string", "number", "boolean", "null"};
  const auto has_escapes = [&](std::string_view text) {
    return input.escapes && text.find('\\') != std::string_view::npos;
  };
  const std::string_view content =
      token.kind == JsonKind::string ? input.string(token.text) : token.text;
  result.start(names[static_cast<unsigned>(token.kind)]);
  if (!key.is_empty()) result.attribute("key", key.text());
  if (has_escapes(key.text())) result.attribute("escaped-key", "true");
  if (has_escapes(content)) result.attribute("escaped", "true");
  result.builder.text(content);
  if (token.kind > JsonKind::close) result.builder.end();
}

}  // namespace

Value library::fn_parse_json(const Call& call) {
  return call[0].is_empty() ? Value() : value_of_json(call, call[0].text());
}

Value library::fn_json_doc(const Call& call) {
  if (call[0].is_empty()) return {};
  return value_of_json(
      call, call.evaluator.host().text_file(call.evaluator, call[0].text(), call.data(), ""));
}

Value library::fn_json_to_xml(const Call& call) {
  if (call[0].is_empty()) return {};
  Evaluator& evaluator = call.evaluator;
  if (call.count == 2 &&
      text::option_of(evaluator, call[1], "validate", Type::boolean).integer != 0) {
    evaluator.fail("FOJS0004", "the option 'validate' is not supported");
  }
  const JsonInput input(call, call[0].text(), {"retain", "use-first", "reject"});
  text::ResultTree result(evaluator);
  result.builder.start_document();
  List<MapBuilder*> keys(evaluator);
  Item key;
  for (std::size_t i = 0; i < input.tokens.size(); ++i) {
    const JsonToken& token = input.tokens[i];
    if (token.kind == JsonKind::key) {
      key = make_string(input.string(token.text));
      if (input.duplicates == "retain" || keys.back()->add(key, {}) == nullptr) continue;
      if (input.duplicates == "reject") input.reject(key.text());
      i = skip_json_value(input.tokens, i + 1);
    } else if (token.kind == JsonKind::close) {
      keys.pop();
      result.builder.end();
    } else {
      add_json_element(input, token, key, result);
      if (token.kind < JsonKind::close) keys.push(evaluator.keep(MapBuilder(evaluator)));
    }
    key = {};
  }
  return evaluator.finish_tree(result.builder);
}

}  // namespace hedge::xpath
