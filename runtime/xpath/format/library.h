// The function library: one list, from which the compiler takes signatures and the runtime its
// table. F(id, "name", "signature", traits) is implemented by `Value library::fn_<id>(const
// Call&)`.
//
// In a signature, types need no `xs:`, the parameters after a `;` may be left out, and `...`
// repeats the last. The functions that are operations of their own, such as not() and count(), are
// listed in compiler/xpath/lower/signatures.cpp. No expression can name those marked `hidden:`.
#pragma once

#include <cstdint>

namespace hedge::xpath {

namespace traits {
inline constexpr unsigned plain = 0;
inline constexpr unsigned since_3 = 1;
// Where the last parameter is left out, the context item stands for it, or its string value.
inline constexpr unsigned takes_context = 2;
inline constexpr unsigned takes_context_string = 4;
// Call::data() is the static base URI.
inline constexpr unsigned takes_base = 8;
// The result may differ between documents for the same arguments, or holds new nodes.
inline constexpr unsigned varies = 16;
// It reads or copies nodes that no step selects, so trees must keep them all.
inline constexpr unsigned reads_all_nodes = 32;
// Op::b is a cache of its own.
inline constexpr unsigned takes_cache = 64;
}  // namespace traits

// clang-format off
#define HEDGE_XPATH_LIBRARY(F) \
  /* Nodes */ \
  F(node_name, "node-name", "(; node()?) QName?", takes_context) \
  F(nilled, "nilled", "(; node()?) boolean?", takes_context) \
  F(string, "string", "(; item()?) string", takes_context) \
  F(base_uri, "base-uri", "(; node()?) anyURI?", takes_context) \
  F(document_uri, "document-uri", "(; node()?) anyURI?", takes_context) \
  F(name, "name", "(; node()?) string", takes_context) \
  F(local_name, "local-name", "(; node()?) string", takes_context) \
  F(namespace_uri, "namespace-uri", "(; node()?) anyURI", takes_context) \
  F(lang, "lang", "(string?; node()) boolean", takes_context) \
  F(root, "root", "(; node()?) node()?", takes_context) \
  F(path, "path", "(; node()?) string?", since_3 | takes_context) \
  F(has_children, "has-children", "(; node()?) boolean", since_3 | takes_context | reads_all_nodes) \
  F(innermost, "innermost", "(node()*) node()*", since_3) \
  F(outermost, "outermost", "(node()*) node()*", since_3) \
  F(generate_id, "generate-id", "(; node()?) string", takes_context) \
  F(id, "id", "(string*; node()) element()*", takes_context | takes_cache) \
  F(element_with_id, "element-with-id", "(string*; node()) element()*", takes_context | takes_cache) \
  F(idref, "idref", "(string*; node()) node()*", takes_context) \
  F(in_scope_prefixes, "in-scope-prefixes", "(element()) string*", plain) \
  F(namespace_uri_for_prefix, "namespace-uri-for-prefix", "(string?, element()) anyURI?", plain) \
  F(resolve_qname, "resolve-QName", "(string?, element()) QName?", plain) \
  F(qname, "QName", "(string?, string) QName", plain) \
  F(prefix_from_qname, "prefix-from-QName", "(QName?) NCName?", plain) \
  F(local_name_from_qname, "local-name-from-QName", "(QName?) NCName?", plain) \
  F(namespace_uri_from_qname, "namespace-uri-from-QName", "(QName?) anyURI?", plain) \
  /* The environment */ \
  F(error, "error", "(; QName?, string, item()*) item()*", varies) \
  F(trace, "trace", "(item()*; string) item()*", plain) \
  F(doc, "doc", "(string?) document-node()?", takes_base) \
  F(doc_available, "doc-available", "(string?) boolean", takes_base) \
  F(collection, "collection", "(; string?) item()*", plain) \
  F(uri_collection, "uri-collection", "(; string?) anyURI*", since_3) \
  F(unparsed_text, "unparsed-text", "(string?; string) string?", since_3 | takes_base) \
  F(unparsed_text_lines, "unparsed-text-lines", "(string?; string) string*", since_3 | takes_base) \
  F(unparsed_text_available, "unparsed-text-available", "(string?; string) boolean", since_3 | takes_base) \
  F(environment_variable, "environment-variable", "(string) string?", since_3) \
  F(available_environment_variables, "available-environment-variables", "() string*", since_3) \
  F(parse_xml, "parse-xml", "(string?) document-node(element(*))?", since_3 | varies) \
  F(parse_xml_fragment, "parse-xml-fragment", "(string?) document-node()?", since_3 | varies) \
  F(static_base_uri, "static-base-uri", "() anyURI?", takes_base) \
  F(resolve_uri, "resolve-uri", "(string?; string) anyURI?", takes_base) \
  F(default_collation, "default-collation", "() string", plain) \
  F(default_language, "default-language", "() language", since_3) \
  /* Numbers */ \
  F(number, "number", "(; anyAtomicType?) double", takes_context) \
  F(abs, "abs", "(numeric?) numeric?", plain) \
  F(ceiling, "ceiling", "(numeric?) numeric?", plain) \
  F(floor, "floor", "(numeric?) numeric?", plain) \
  F(round, "round", "(numeric?; integer) numeric?", plain) \
  F(round_half_to_even, "round-half-to-even", "(numeric?; integer) numeric?", plain) \
  F(sum, "sum", "(anyAtomicType*; anyAtomicType?) anyAtomicType?", plain) \
  F(avg, "avg", "(anyAtomicType*) anyAtomicType?", plain) \
  F(max, "max", "(anyAtomicType*; string) anyAtomicType?", plain) \
  F(min, "min", "(anyAtomicType*; string) anyAtomicType?", plain) \
  F(random_number, "hidden:random-number", "(anyAtomicType?) double", since_3) \
  F(random_permutation, "hidden:random-permutation", "(anyAtomicType?, item()*) item()*", since_3) \
  F(pi, "math:pi", "() double", since_3) \
  F(exp, "math:exp", "(double?) double?", since_3) \
  F(exp10, "math:exp10", "(double?) double?", since_3) \
  F(log, "math:log", "(double?) double?", since_3) \
  F(log10, "math:log10", "(double?) double?", since_3) \
  F(pow, "math:pow", "(double?, numeric) double?", since_3) \
  F(sqrt, "math:sqrt", "(double?) double?", since_3) \
  F(sin, "math:sin", "(double?) double?", since_3) \
  F(cos, "math:cos", "(double?) double?", since_3) \
  F(tan, "math:tan", "(double?) double?", since_3) \
  F(asin, "math:asin", "(double?) double?", since_3) \
  F(acos, "math:acos", "(double?) double?", since_3) \
  F(atan, "math:atan", "(double?) double?", since_3) \
  F(atan2, "math:atan2", "(double, double) double", since_3) \
  /* Strings */ \
  F(codepoints_to_string, "codepoints-to-string", "(integer*) string", plain) \
  F(string_to_codepoints, "string-to-codepoints", "(string?) integer*", plain) \
  F(compare, "compare", "(string?, string?; string) integer?", plain) \
  F(codepoint_equal, "codepoint-equal", "(string?, string?) boolean?", plain) \
  F(collation_key, "collation-key", "(string; string) base64Binary", since_3) \
  F(contains_token, "contains-token", "(string*, string; string) boolean", since_3) \
  F(concat, "concat", "(anyAtomicType?, anyAtomicType?...) string", plain) \
  F(string_join, "string-join", "(anyAtomicType*; string) string", plain) \
  F(substring, "substring", "(string?, double; double) string", plain) \
  F(string_length, "string-length", "(; string?) integer", takes_context_string) \
  F(normalize_space, "normalize-space", "(; string?) string", takes_context_string) \
  F(translate, "translate", "(string?, string, string) string", plain) \
  F(contains, "contains", "(string?, string?; string) boolean", plain) \
  F(starts_with, "starts-with", "(string?, string?; string) boolean", plain) \
  F(ends_with, "ends-with", "(string?, string?; string) boolean", plain) \
  F(substring_before, "substring-before", "(string?, string?; string) string", plain) \
  F(substring_after, "substring-after", "(string?, string?; string) string", plain) \
  F(encode_for_uri, "encode-for-uri", "(string?) string", plain) \
  F(iri_to_uri, "iri-to-uri", "(string?) string", plain) \
  F(escape_html_uri, "escape-html-uri", "(string?) string", plain) \
  /* Dates, times and durations */ \
  F(years_from_duration, "years-from-duration", "(duration?) integer?", plain) \
  F(months_from_duration, "months-from-duration", "(duration?) integer?", plain) \
  F(days_from_duration, "days-from-duration", "(duration?) integer?", plain) \
  F(hours_from_duration, "hours-from-duration", "(duration?) integer?", plain) \
  F(minutes_from_duration, "minutes-from-duration", "(duration?) integer?", plain) \
  F(seconds_from_duration, "seconds-from-duration", "(duration?) decimal?", plain) \
  F(date_time, "dateTime", "(date?, time?) dateTime?", plain) \
  F(year, "year-from-dateTime", "(dateTime?) integer?", plain) \
  F(month, "month-from-dateTime", "(dateTime?) integer?", plain) \
  F(day, "day-from-dateTime", "(dateTime?) integer?", plain) \
  F(hours, "hours-from-dateTime", "(dateTime?) integer?", plain) \
  F(minutes, "minutes-from-dateTime", "(dateTime?) integer?", plain) \
  F(seconds, "seconds-from-dateTime", "(dateTime?) decimal?", plain) \
  F(timezone, "timezone-from-dateTime", "(dateTime?) dayTimeDuration?", plain) \
  F(adjust_to_timezone, "adjust-dateTime-to-timezone", "(dateTime?; dayTimeDuration?) dateTime?", plain) \
  F(current_date_time, "current-dateTime", "() dateTimeStamp", varies) \
  F(current_date, "current-date", "() date", varies) \
  F(current_time, "current-time", "() time", varies) \
  F(implicit_timezone, "implicit-timezone", "() dayTimeDuration", plain) \
  /* Sequences and functions */ \
  F(tail, "tail", "(item()*) item()*", since_3) \
  F(insert_before, "insert-before", "(item()*, integer, item()*) item()*", plain) \
  F(remove, "remove", "(item()*, integer) item()*", plain) \
  F(reverse, "reverse", "(item()*) item()*", plain) \
  F(subsequence, "subsequence", "(item()*, double; double) item()*", plain) \
  F(unordered, "unordered", "(item()*) item()*", plain) \
  F(distinct_values, "distinct-values", "(anyAtomicType*; string) anyAtomicType*", plain) \
  F(index_of, "index-of", "(anyAtomicType*, anyAtomicType; string) integer*", plain) \
  F(deep_equal, "deep-equal", "(item()*, item()*; string) boolean", reads_all_nodes) \
  F(zero_or_one, "zero-or-one", "(item()*) item()?", plain) \
  F(one_or_more, "one-or-more", "(item()*) item()+", plain) \
  F(exactly_one, "exactly-one", "(item()*) item()", plain) \
  F(function_name, "function-name", "(function(*)) QName?", since_3) \
  F(function_arity, "function-arity", "(function(*)) integer", since_3) \
  F(for_each, "for-each", "(item()*, function(item()) as item()*) item()*", since_3) \
  F(filter, "filter", "(item()*, function(item()) as boolean) item()*", since_3) \
  F(fold_left, "fold-left", "(item()*, item()*, function(item()*, item()) as item()*) item()*", since_3) \
  F(fold_right, "fold-right", "(item()*, item()*, function(item(), item()*) as item()*) item()*", since_3) \
  F(for_each_pair, "for-each-pair", "(item()*, item()*, function(item(), item()) as item()*) item()*", since_3) \
  F(sort, "sort", "(item()*; string?, function(item()) as anyAtomicType*) item()*", since_3) \
  F(apply, "apply", "(function(*), array(*)) item()*", since_3) \
  /* Maps and arrays */ \
  F(map_merge, "map:merge", "(map(*)*; map(*)) map(*)", since_3) \
  F(map_size, "map:size", "(map(*)) integer", since_3) \
  F(map_keys, "map:keys", "(map(*)) anyAtomicType*", since_3) \
  F(map_contains, "map:contains", "(map(*), anyAtomicType) boolean", since_3) \
  F(map_get, "map:get", "(map(*), anyAtomicType) item()*", since_3) \
  F(map_find, "map:find", "(item()*, anyAtomicType) array(*)", since_3) \
  F(map_put, "map:put", "(map(*), anyAtomicType, item()*) map(*)", since_3) \
  F(map_entry, "map:entry", "(anyAtomicType, item()*) map(*)", since_3) \
  F(map_remove, "map:remove", "(map(*), anyAtomicType*) map(*)", since_3) \
  F(map_for_each, "map:for-each", "(map(*), function(anyAtomicType, item()*) as item()*) item()*", since_3) \
  F(array_size, "array:size", "(array(*)) integer", since_3) \
  F(array_get, "array:get", "(array(*), integer) item()*", since_3) \
  F(array_put, "array:put", "(array(*), integer, item()*) array(*)", since_3) \
  F(array_append, "array:append", "(array(*), item()*) array(*)", since_3) \
  F(array_subarray, "array:subarray", "(array(*), integer; integer) array(*)", since_3) \
  F(array_remove, "array:remove", "(array(*), integer*) array(*)", since_3) \
  F(array_insert_before, "array:insert-before", "(array(*), integer, item()*) array(*)", since_3) \
  F(array_head, "array:head", "(array(*)) item()*", since_3) \
  F(array_tail, "array:tail", "(array(*)) array(*)", since_3) \
  F(array_reverse, "array:reverse", "(array(*)) array(*)", since_3) \
  F(array_join, "array:join", "(array(*)*) array(*)", since_3) \
  F(array_for_each, "array:for-each", "(array(*), function(item()*) as item()*) array(*)", since_3) \
  F(array_filter, "array:filter", "(array(*), function(item()*) as boolean) array(*)", since_3) \
  F(array_fold_left, "array:fold-left", "(array(*), item()*, function(item()*, item()*) as item()*) item()*", since_3) \
  F(array_fold_right, "array:fold-right", "(array(*), item()*, function(item()*, item()*) as item()*) item()*", since_3) \
  F(array_for_each_pair, "array:for-each-pair", "(array(*), array(*), function(item()*, item()*) as item()*) array(*)", since_3) \
  F(array_sort, "array:sort", "(array(*); string?, function(item()*) as anyAtomicType*) array(*)", since_3) \
  F(array_flatten, "array:flatten", "(item()*) item()*", since_3) \
  HEDGE_XPATH_TEXT_LIBRARY(F)

// Regular expressions, Unicode, formatting, JSON and serialization.
#define HEDGE_XPATH_TEXT_LIBRARY(F) \
  F(matches, "matches", "(string?, string; string) boolean", plain) \
  F(replace, "replace", "(string?, string, string; string) string", plain) \
  F(tokenize, "tokenize", "(string?; string, string) string*", plain) \
  F(analyze_string, "analyze-string", "(string?, string; string) element()", since_3 | varies) \
  F(upper_case, "upper-case", "(string?) string", plain) \
  F(lower_case, "lower-case", "(string?) string", plain) \
  F(normalize_unicode, "normalize-unicode", "(string?; string) string", plain) \
  F(format_integer, "format-integer", "(integer?, string; string?) string", since_3) \
  F(format_number, "format-number", "(numeric?, string; string?) string", plain) \
  F(format_date_time, "format-dateTime", "(dateTime?, string; string?, string?, string?) string?", plain) \
  F(format_date, "format-date", "(date?, string; string?, string?, string?) string?", plain) \
  F(format_time, "format-time", "(time?, string; string?, string?, string?) string?", plain) \
  F(parse_ietf_date, "parse-ietf-date", "(string?) dateTime?", since_3) \
  F(parse_json, "parse-json", "(string?; map(*)) item()?", since_3) \
  F(json_doc, "json-doc", "(string?; map(*)) item()?", since_3 | takes_base) \
  F(json_to_xml, "json-to-xml", "(string?; map(*)) document-node()?", since_3 | varies) \
  F(xml_to_json, "xml-to-json", "(node()?; map(*)) string?", since_3 | reads_all_nodes) \
  F(serialize, "serialize", "(item()*; item()?) string", since_3 | reads_all_nodes)

// Further names and signatures of the functions above.
#define HEDGE_XPATH_LIBRARY_ALIASES(F) \
  F(year, "year-from-date", "(date?) integer?", plain) \
  F(month, "month-from-date", "(date?) integer?", plain) \
  F(day, "day-from-date", "(date?) integer?", plain) \
  F(timezone, "timezone-from-date", "(date?) dayTimeDuration?", plain) \
  F(hours, "hours-from-time", "(time?) integer?", plain) \
  F(minutes, "minutes-from-time", "(time?) integer?", plain) \
  F(seconds, "seconds-from-time", "(time?) decimal?", plain) \
  F(timezone, "timezone-from-time", "(time?) dayTimeDuration?", plain) \
  F(adjust_to_timezone, "adjust-date-to-timezone", "(date?; dayTimeDuration?) date?", plain) \
  F(adjust_to_timezone, "adjust-time-to-timezone", "(time?; dayTimeDuration?) time?", plain)
// clang-format on

enum class LibraryId : std::uint32_t {
#define HEDGE_X(id, name, signature, traits) id,
  HEDGE_XPATH_LIBRARY(HEDGE_X)
#undef HEDGE_X
};

}  // namespace hedge::xpath
