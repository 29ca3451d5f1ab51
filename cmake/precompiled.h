// What nearly every file of the compiler includes, and takes most of its time to parse.
#include <llvm/Support/Error.h>
#include <llvm/Support/FormatVariadic.h>

#include <algorithm>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <variant>
#include <vector>
