import ctypes
import sys

library = ctypes.CDLL("./liborder.so")
library.hedge_validator_new.restype = ctypes.c_void_p
library.hedge_verdict_name.restype = ctypes.c_char_p

schema = ctypes.c_char.in_dll(library, "order_schema")
validator = ctypes.c_void_p(library.hedge_validator_new(ctypes.byref(schema), None))
while chunk := sys.stdin.buffer.read(65536):
    library.hedge_feed(validator, chunk, ctypes.c_size_t(len(chunk)))
print(library.hedge_verdict_name(library.hedge_finish(validator)).decode())
library.hedge_validator_free(validator)
