// A thin layer over LLVM's IRBuilder. It gives values operators, so that the generator reads like
// the code that it makes, and it keeps LLVM's IR headers, which are slow to compile, in one place.
#pragma once

#include <concepts>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "runtime/support/cpu.h"

namespace llvm {
class BasicBlock;
class Constant;
class Function;
class Module;
class Value;
}  // namespace llvm

namespace hedge::compiler::ir {

struct Type {
  std::uint32_t bits;       // 0 for a pointer
  std::uint32_t lanes = 0;  // 0 for a scalar
  auto operator<=>(const Type&) const = default;
};

inline constexpr Type pointer{0};
inline constexpr Type flag{1};
inline constexpr Type i8{8};
inline constexpr Type i16{16};
inline constexpr Type i32{32};
inline constexpr Type i64{64};
constexpr Type bytes(std::size_t count) { return {8, static_cast<std::uint32_t>(count)}; }

class Code;

struct Value {
  Code* code = nullptr;
  llvm::Value* raw = nullptr;

  Type type() const;
  // Extends with zeros or truncates. A pointer becomes its address.
  Value as(Type type) const;
  bool is_constant(std::uint64_t number) const;
};

// A number or an id takes the type of the value beside it, in every lane of a vector.
struct Operand {
  Operand(Value given) : value(given) {}
  template <class Number>
    requires std::integral<Number> || std::is_enum_v<Number>
  Operand(Number given) : number(static_cast<std::uint64_t>(given)) {}

  Value value = {};
  std::uint64_t number = 0;
};

// Numbers are unsigned. A number may be added to a pointer, and pointers may be subtracted.
Value operator+(Operand left, Operand right);
Value operator-(Operand left, Operand right);
Value operator*(Operand left, Operand right);
Value operator&(Operand left, Operand right);
Value operator|(Operand left, Operand right);
Value operator^(Operand left, Operand right);
Value operator<<(Operand left, Operand right);
Value operator>>(Operand left, Operand right);
Value operator~(Value value);
Value operator==(Operand left, Operand right);
Value operator!=(Operand left, Operand right);
Value operator<(Operand left, Operand right);
Value operator<=(Operand left, Operand right);
Value operator>(Operand left, Operand right);
Value operator>=(Operand left, Operand right);
Value select(Value condition, Operand if_true, Operand if_false);
Value maximum(Operand left, Operand right);
Value minimum(Operand left, Operand right);
// The width of the type if there is no bit.
Value lowest_bit(Value value);
Value leading_zeros(Value value);
Value count_bits(Value value);
Value splat(Value byte, std::size_t lanes);
// One bit for each lane of a comparison, or one number of all the bytes of a vector.
Value bits_of(Value vector);
// For each byte, the entry of a table of 16 at its low half, or 0 if it is 0x80 or more. Needs
// Code::can_look_up().
Value look_up(std::string_view table, Value vector);

// Loads and stores need no alignment.
Value load(Type type, Value address);
void store(Value address, Value value);

struct Signature {
  std::vector<Type> results;  // at most two
  std::vector<Type> parameters;
  bool is_c = false;  // it calls or is called by the runtime
};

struct Results {
  Value first;
  Value second;
};

struct Symbol {
  llvm::Constant* raw = nullptr;
};

struct Function {
  llvm::Function* raw = nullptr;
  Symbol symbol() const;
  explicit operator bool() const { return raw != nullptr; }
};

// Constant bytes, with addresses at some offsets.
struct Data {
  std::string bytes;
  std::map<std::size_t, Symbol> links = {};
};

enum class Linkage : std::uint8_t { internal, external };

class Module {
 public:
  Module(llvm::Module& module, CpuLevel level) : module_(module), level_(level) {}

  Function declare(std::string_view name, const Signature& signature,
                   Linkage linkage = Linkage::internal);
  Symbol define(std::string_view name, const Data& data, Linkage linkage = Linkage::internal);
  CpuLevel level() const { return level_; }

 private:
  llvm::Module& module_;
  CpuLevel level_;
};

struct Block {
  llvm::BasicBlock* raw = nullptr;
  bool operator==(const Block&) const = default;
};

enum class Odds : std::uint8_t { even, likely, unlikely };

// It becomes SSA values when its function is finished.
class Variable {
 public:
  Variable(Type type, Value place) : type_(type), place_(place) {}
  Value get() const { return load(type_, place_); }
  void set(Operand value) const;

 private:
  Type type_;
  Value place_;
};

// Writes the body of one function, and finishes it when destroyed.
class Code {
 public:
  Code(Module& module, Function function);
  Code(const Code&) = delete;
  Code& operator=(const Code&) = delete;
  ~Code();

  CpuLevel level() const { return level_; }
  // Whether the target has an instruction for look_up.
  bool can_look_up() const;
  Value parameter(unsigned index);
  Value constant(Type type, Operand value);
  Value constant(Type type, std::span<const std::uint32_t> set_bits);
  Value constant(std::string_view vector);
  Value address(Symbol symbol);
  Variable variable(Type type);
  Variable variable(Value initial);

  Block block(std::string_view name = {});
  void move_to(Block block);
  // Jumps to a new block, and goes on there.
  Block begin(std::string_view name = {});
  void jump(Block target);
  void branch(Value condition, Block if_true, Block if_false, Odds odds = Odds::even);
  // Both go on in a new block.
  void jump_if(Value condition, Block target, Odds odds = Odds::even);
  void require(Value condition, Block otherwise);
  // The body may end its last block or run on.
  void when(Value condition, Odds odds, const std::function<void()>& body);
  // The first case is by far the likeliest if the odds say so.
  void choose(Value value, std::span<const std::pair<std::uint64_t, Block>> cases, Block otherwise,
              Odds odds = Odds::even);

  Results call(Function function, const std::vector<Operand>& arguments);
  Results call(Value function, const Signature& signature, const std::vector<Operand>& arguments);
  // Returns what the function does. If it has this one's signature, the stack does not grow.
  void tail_call(Function function, const std::vector<Operand>& arguments);
  void tail_call(Value function, const std::vector<Operand>& arguments);
  void leave(const std::vector<Operand>& results = {});
  // Before code that knows only narrow vectors, which some CPUs would otherwise run slowly.
  void clear_wide_registers();

  struct Builder;
  Builder& builder() { return *builder_; }

 private:
  std::unique_ptr<Builder> builder_;
  CpuLevel level_;
};

}  // namespace hedge::compiler::ir
