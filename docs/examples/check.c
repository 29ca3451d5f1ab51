#include <inttypes.h>
#include <stdio.h>

#include "order.h" /* written by hedgec; includes <hedge/hedge.h> */

int main(void) {
  hedge_validator* validator = hedge_validator_new(&order_schema, NULL);
  if (validator == NULL) return 2;

  char buffer[65536];
  size_t size;
  while ((size = fread(buffer, 1, sizeof buffer, stdin)) > 0) hedge_feed(validator, buffer, size);
  const hedge_verdict verdict = ferror(stdin) ? HEDGE_UNREADABLE : hedge_finish(validator);

  for (size_t i = 0; i < hedge_error_count(validator); i++) {
    const hedge_error* error = hedge_error_at(validator, i);
    printf("%" PRIu64 ":%" PRIu64 ": %s\n", error->line, error->column, error->message);
  }
  puts(hedge_verdict_name(verdict));
  hedge_validator_free(validator);
  return verdict != HEDGE_VALID;
}
