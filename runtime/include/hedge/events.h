/* Typed events: reads a document's values in the pass that validates it.
 *
 * A listener names the elements that it wants, and pays only for those. All that a callback is
 * given lasts for the call, and its texts are UTF-8 without a terminating zero. A callback may call
 * hedge_locate and hedge_next_item, and no other function of its validator.
 */
#ifndef HEDGE_EVENTS_H
#define HEDGE_EVENTS_H

#include <hedge/hedge.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum hedge_value_kind {
  HEDGE_VALUE_NONE = 0, /* the element has children, has empty content, or is nil */
  HEDGE_VALUE_STRING,   /* also names, URIs, and a text that has no type */
  HEDGE_VALUE_BOOLEAN,  /* `integer` and `number` are 0 or 1 */
  HEDGE_VALUE_INTEGER,
  HEDGE_VALUE_DECIMAL,
  HEDGE_VALUE_FLOAT,     /* xs:float and xs:double */
  HEDGE_VALUE_DATE_TIME, /* any date or time; `type` says which */
  HEDGE_VALUE_DURATION,
  HEDGE_VALUE_BINARY, /* hexBinary or base64Binary, not decoded */
  HEDGE_VALUE_QNAME,
  HEDGE_VALUE_LIST /* see hedge_next_item */
} hedge_value_kind;

/* The bits of hedge_value.flags. */
#define HEDGE_IS_DEFAULT 1U  /* the document leaves it out, and the schema gives it */
#define HEDGE_IS_NIL 2U      /* by xsi:nil */
#define HEDGE_IS_UNTYPED 4U  /* it is invalid, or no type was asked about it */
#define HEDGE_HAS_INTEGER 8U /* it is a whole number that `integer` holds exactly */

typedef struct hedge_value {
  hedge_value_kind kind;
  unsigned flags;
  const char* text; /* after its type's rule for white space */
  size_t size;
  const char* type; /* the nearest built-in type, such as "int"; of a union, that of the member */
  size_t type_size;
  int64_t integer;
  double number;   /* of a boolean, an integer, a decimal or a float: the nearest double */
  const char* uri; /* of a QName */
  size_t uri_size;
  uint64_t reserved;
} hedge_value;

typedef struct hedge_typed_attribute {
  const char *uri, *local;
  size_t uri_size, local_size;
  uint64_t offset; /* of its name; of the element, for a default */
  hedge_value value;
} hedge_typed_attribute;

/* Offsets count bytes, as those of hedge_error do. Later releases add fields only at the end. */
typedef struct hedge_event {
  const char *uri, *local;
  size_t uri_size, local_size;
  size_t depth;        /* the root's is 1 */
  uint64_t offset;     /* of the `<` of the start tag, at both ends of the element */
  uint64_t end_offset; /* after the `>` of this tag */
  size_t name_index;   /* of the first name of the listener that it has, or HEDGE_NO_NAME */
  const hedge_typed_attribute* attributes; /* at the start, with the defaults */
  size_t attribute_count;
  hedge_value value; /* at the end; at the start it has only the flag HEDGE_IS_NIL */
} hedge_event;

#define HEDGE_NO_NAME ((size_t)-1)

typedef enum hedge_action {
  HEDGE_CONTINUE = 0,
  HEDGE_ENTER, /* from `start`: tell me of all that is inside this element, whatever its names */
  HEDGE_STOP   /* the verdict is then HEDGE_LIMIT, with a last error whose code is "stopped" */
} hedge_action;

/* Start from HEDGE_LISTENER_INIT. Any callback may be NULL. */
typedef struct hedge_listener {
  size_t size; /* sizeof(hedge_listener) */
  /* The elements to hear of: "local", in any namespace, or "{uri}local". With none, all of them. */
  const char* const* names;
  size_t name_count;
  hedge_action (*start)(void* user, const hedge_event* event);
  hedge_action (*end)(void* user, const hedge_event* event);
  /* As it is written, in pieces: inside an element that was entered, or with no names anywhere. */
  hedge_action (*text)(void* user, const char* text, size_t size);
  /* Each one as it is found, whatever max_errors says. An element's own errors come before its
   * `start` or its `end`. */
  hedge_action (*error)(void* user, const hedge_error* error);
  hedge_action (*warning)(void* user, const hedge_error* warning);
} hedge_listener;

#define HEDGE_LISTENER_INIT {sizeof(hedge_listener), NULL, 0, NULL, NULL, NULL, NULL, NULL}

/* Before a document's first byte. It copies the listener and its names, which replace any earlier
 * ones and stay for later documents. NULL removes them. Returns 0 if memory runs out. */
HEDGE_API int hedge_listen(hedge_validator* validator, const hedge_listener* listener, void* user);

typedef struct hedge_position {
  uint64_t line, column; /* from 1, columns in characters */
} hedge_position;

/* In a callback, for one of its event's offsets. Lines are counted only on request. */
HEDGE_API hedge_position hedge_locate(hedge_validator* validator, uint64_t offset);

/* In a callback: takes the first item off a copy of a list value. Returns 0 if there is none. */
HEDGE_API int hedge_next_item(hedge_validator* validator, hedge_value* list, hedge_value* item);

/* How many errors were found and not kept, because of max_errors. */
HEDGE_API uint64_t hedge_errors_omitted(const hedge_validator* validator);

#ifdef __cplusplus
}
#endif

#endif
