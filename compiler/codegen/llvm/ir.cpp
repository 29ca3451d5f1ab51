#include "compiler/codegen/llvm/ir.h"

#include <llvm/Analysis/VectorUtils.h>
#include <llvm/IR/Dominators.h>
#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/IntrinsicsAArch64.h>
#include <llvm/IR/IntrinsicsX86.h>
#include <llvm/IR/MDBuilder.h>
#include <llvm/IR/Module.h>
#include <llvm/Transforms/Utils/BasicBlockUtils.h>
#include <llvm/Transforms/Utils/PromoteMemToReg.h>

namespace hedge::compiler::ir {

struct Code::Builder : llvm::IRBuilder<> {
  explicit Builder(llvm::Function* of) : IRBuilder(of->getContext()), function(of) {}
  llvm::Function* function;
  std::vector<llvm::AllocaInst*> variables;
};

namespace {

using llvm::CmpInst;
using llvm::Instruction;

constexpr std::uint32_t heavy_weight = 200;

llvm::Type* lower(llvm::LLVMContext& context, Type type) {
  if (type == pointer) return llvm::PointerType::get(context, 0);
  llvm::Type* scalar = llvm::IntegerType::get(context, type.bits);
  return type.lanes == 0 ? scalar : llvm::FixedVectorType::get(scalar, type.lanes);
}

llvm::FunctionType* lower(llvm::LLVMContext& context, const Signature& signature) {
  std::vector<llvm::Type*> results;
  std::vector<llvm::Type*> parameters;
  for (const Type type : signature.results) results.push_back(lower(context, type));
  for (const Type type : signature.parameters) parameters.push_back(lower(context, type));
  llvm::Type* result = results.empty()       ? llvm::Type::getVoidTy(context)
                       : results.size() == 1 ? results[0]
                                             : llvm::StructType::get(context, results);
  return llvm::FunctionType::get(result, parameters, false);
}

llvm::GlobalValue::LinkageTypes lower(Linkage linkage) {
  return linkage == Linkage::external ? llvm::GlobalValue::ExternalLinkage
                                      : llvm::GlobalValue::InternalLinkage;
}

llvm::CallingConv::ID convention_of(const Signature& signature) {
  return signature.is_c ? llvm::CallingConv::C : llvm::CallingConv::Fast;
}

llvm::Value* typed(llvm::Type* type, Operand operand) {
  if (operand.value.raw != nullptr) return operand.value.raw;
  if (type->isPointerTy()) return llvm::Constant::getNullValue(type);
  const llvm::APInt number(64, operand.number);
  return llvm::ConstantInt::get(type, number.zextOrTrunc(type->getScalarSizeInBits()));
}

std::pair<Value, Value> unify(Operand left, Operand right) {
  const Value known = left.value.raw != nullptr ? left.value : right.value;
  llvm::Type* type = known.raw->getType();
  return {{known.code, typed(type, left)}, {known.code, typed(type, right)}};
}

Value binary(Instruction::BinaryOps operation, Operand first, Operand second) {
  auto [left, right] = unify(first, second);
  if (Instruction::isCommutative(operation) && llvm::isa<llvm::Constant>(left.raw)) {
    std::swap(left, right);
  }
  // No pass tidies up later, and the generator likes to start a fold from a neutral value.
  llvm::Type* type = left.raw->getType();
  if (right.raw == llvm::ConstantExpr::getBinOpIdentity(operation, type, true)) return left;
  if (right.raw == llvm::ConstantExpr::getBinOpAbsorber(operation, type)) return right;
  return {left.code, left.code->builder().CreateBinOp(operation, left.raw, right.raw)};
}

Value compare(CmpInst::Predicate predicate, Operand first, Operand second) {
  const auto [left, right] = unify(first, second);
  return {left.code, left.code->builder().CreateICmp(predicate, left.raw, right.raw)};
}

Value intrinsic(llvm::Intrinsic::ID id, Operand first, Operand second) {
  const auto [left, right] = unify(first, second);
  return {left.code, left.code->builder().CreateBinaryIntrinsic(id, left.raw, right.raw)};
}

bool is_pointer(Operand operand) {
  return operand.value.raw != nullptr && operand.value.raw->getType()->isPointerTy();
}

llvm::CallInst* make_call(Code& code, llvm::FunctionCallee callee, llvm::CallingConv::ID convention,
                          const std::vector<Operand>& arguments) {
  std::vector<llvm::Value*> values;
  for (const Operand& argument : arguments) {
    values.push_back(typed(callee.getFunctionType()->getParamType(values.size()), argument));
  }
  llvm::CallInst* call = code.builder().CreateCall(callee, values);
  call->setCallingConv(convention);
  return call;
}

Results results_of(Code& code, llvm::CallInst* call) {
  if (!call->getType()->isStructTy()) return {{&code, call}, {}};
  return {{&code, code.builder().CreateExtractValue(call, 0)},
          {&code, code.builder().CreateExtractValue(call, 1)}};
}

void return_call(Code::Builder& builder, llvm::CallInst* call) {
  const bool is_alike = call->getFunctionType() == builder.function->getFunctionType();
  call->setTailCallKind(is_alike ? llvm::CallInst::TCK_MustTail : llvm::CallInst::TCK_Tail);
  builder.CreateRet(call);
}

}  // namespace

Type Value::type() const {
  const auto* vector = llvm::dyn_cast<llvm::FixedVectorType>(raw->getType());
  return {raw->getType()->getScalarSizeInBits(), vector == nullptr ? 0 : vector->getNumElements()};
}

Value Value::as(Type type) const {
  Code::Builder& builder = code->builder();
  llvm::Type* target = lower(builder.getContext(), type);
  return {code, is_pointer(*this) ? builder.CreatePtrToInt(raw, target)
                                  : builder.CreateZExtOrTrunc(raw, target)};
}

bool Value::is_constant(std::uint64_t number) const {
  const auto* constant = llvm::dyn_cast<llvm::ConstantInt>(raw);
  return constant != nullptr && constant->getValue() == number;
}

Value operator+(Operand left, Operand right) {
  if (!is_pointer(left)) return binary(Instruction::Add, left, right);
  Code& code = *left.value.code;
  const Value offset = code.constant(i64, right).as(i64);
  if (offset.is_constant(0)) return left.value;
  return {&code, code.builder().CreatePtrAdd(left.value.raw, offset.raw)};
}

Value operator-(Operand left, Operand right) {
  if (!is_pointer(left)) return binary(Instruction::Sub, left, right);
  if (is_pointer(right)) return left.value.as(i64) - right.value.as(i64);
  return left + (0 - left.value.code->constant(i64, right).as(i64));
}

Value operator*(Operand left, Operand right) { return binary(Instruction::Mul, left, right); }
Value operator&(Operand left, Operand right) { return binary(Instruction::And, left, right); }
Value operator|(Operand left, Operand right) { return binary(Instruction::Or, left, right); }
Value operator^(Operand left, Operand right) { return binary(Instruction::Xor, left, right); }
Value operator<<(Operand left, Operand right) { return binary(Instruction::Shl, left, right); }
Value operator>>(Operand left, Operand right) { return binary(Instruction::LShr, left, right); }
Value operator~(Value value) { return {value.code, value.code->builder().CreateNot(value.raw)}; }
Value operator==(Operand left, Operand right) { return compare(CmpInst::ICMP_EQ, left, right); }
Value operator!=(Operand left, Operand right) { return compare(CmpInst::ICMP_NE, left, right); }
Value operator<(Operand left, Operand right) { return compare(CmpInst::ICMP_ULT, left, right); }
Value operator<=(Operand left, Operand right) { return compare(CmpInst::ICMP_ULE, left, right); }
Value operator>(Operand left, Operand right) { return compare(CmpInst::ICMP_UGT, left, right); }
Value operator>=(Operand left, Operand right) { return compare(CmpInst::ICMP_UGE, left, right); }
Value maximum(Operand left, Operand right) { return intrinsic(llvm::Intrinsic::umax, left, right); }
Value minimum(Operand left, Operand right) { return intrinsic(llvm::Intrinsic::umin, left, right); }

Value select(Value condition, Operand if_true, Operand if_false) {
  const auto [yes, no] = unify(if_true, if_false);
  return {yes.code, yes.code->builder().CreateSelect(condition.raw, yes.raw, no.raw)};
}

Value lowest_bit(Value value) {
  return intrinsic(llvm::Intrinsic::cttz, value, value.code->constant(flag, false));
}

Value leading_zeros(Value value) {
  return intrinsic(llvm::Intrinsic::ctlz, value, value.code->constant(flag, false));
}

Value count_bits(Value value) {
  return {value.code,
          value.code->builder().CreateUnaryIntrinsic(llvm::Intrinsic::ctpop, value.raw)};
}

Value splat(Value byte, std::size_t lanes) {
  return {byte.code, byte.code->builder().CreateVectorSplat(lanes, byte.raw)};
}

Value bits_of(Value vector) {
  Code::Builder& builder = vector.code->builder();
  const Type type = vector.type();
  return {vector.code,
          builder.CreateBitCast(vector.raw, builder.getIntNTy(type.bits * type.lanes))};
}

// NEON's lookup takes 16 lanes, and gives zero for any index past the table.
static Value look_up_with_neon(std::string_view table, Value vector) {
  constexpr unsigned width = 16;
  Code::Builder& builder = vector.code->builder();
  llvm::Value* const entries = vector.code->constant(table).raw;
  llvm::Value* const indexes = (vector & 0x8f).raw;
  std::vector<llvm::Value*> pieces;
  for (unsigned first = 0; first < vector.type().lanes; first += width) {
    llvm::Value* const piece =
        builder.CreateShuffleVector(indexes, llvm::createSequentialMask(first, width, 0));
    pieces.push_back(builder.CreateIntrinsic(llvm::Intrinsic::aarch64_neon_tbl1,
                                             {entries->getType()}, {entries, piece}));
  }
  return {vector.code, llvm::concatenateVectors(builder, pieces)};
}

Value look_up(std::string_view table, Value vector) {
  Code& code = *vector.code;
  if (code.level() < CpuLevel::v3) return look_up_with_neon(table, vector);
  const std::uint32_t lanes = vector.type().lanes;
  std::string repeated;
  while (repeated.size() < lanes) repeated += table;
  const llvm::Intrinsic::ID id =
      lanes == 64 ? llvm::Intrinsic::x86_avx512_pshuf_b_512 : llvm::Intrinsic::x86_avx2_pshuf_b;
  return {&code, code.builder().CreateIntrinsic(id, {}, {code.constant(repeated).raw, vector.raw})};
}

Value load(Type type, Value address) {
  Code::Builder& builder = address.code->builder();
  return {address.code, builder.CreateAlignedLoad(lower(builder.getContext(), type), address.raw,
                                                  llvm::Align(1))};
}

void store(Value address, Value value) {
  address.code->builder().CreateAlignedStore(value.raw, address.raw, llvm::Align(1));
}

Symbol Function::symbol() const { return {raw}; }

Function Module::declare(std::string_view name, const Signature& signature, Linkage linkage) {
  llvm::Function* function =
      llvm::Function::Create(lower(module_.getContext(), signature), lower(linkage), name, module_);
  function->setCallingConv(convention_of(signature));
  function->setDoesNotThrow();
  return {function};
}

Symbol Module::define(std::string_view name, const Data& data, Linkage linkage) {
  llvm::LLVMContext& context = module_.getContext();
  std::vector<llvm::Constant*> parts;
  std::size_t done = 0;
  const auto add_bytes_up_to = [&](std::size_t end) {
    if (end == done) return;
    const llvm::StringRef piece = llvm::StringRef(data.bytes).slice(done, end);
    parts.push_back(llvm::ConstantDataArray::getString(context, piece, false));
  };
  for (const auto& [offset, symbol] : data.links) {
    add_bytes_up_to(offset);
    parts.push_back(symbol.raw);
    done = offset + sizeof(void*);
  }
  add_bytes_up_to(data.bytes.size());
  llvm::Constant* value = llvm::ConstantStruct::getAnon(context, parts, true);
  auto* global =
      new llvm::GlobalVariable(module_, value->getType(), true, lower(linkage), value, name);
  global->setAlignment(llvm::Align(alignof(std::uint64_t)));
  return {global};
}

void Variable::set(Operand value) const { store(place_, place_.code->constant(type_, value)); }

Code::Code(Module& module, Function function)
    : builder_(std::make_unique<Builder>(function.raw)), level_(module.level()) {
  move_to(block("entry"));
}

Code::~Code() {
  // A block that was made in case it would be needed has no end.
  for (llvm::BasicBlock& block : *builder_->function) {
    if (block.getTerminator() == nullptr) llvm::IRBuilder<>(&block).CreateUnreachable();
  }
  llvm::EliminateUnreachableBlocks(*builder_->function);
  llvm::DominatorTree dominators(*builder_->function);
  llvm::PromoteMemToReg(builder_->variables, dominators);
  for (llvm::BasicBlock& block : llvm::make_early_inc_range(*builder_->function)) {
    llvm::MergeBlockIntoPredecessor(&block);
  }
}

Value Code::parameter(unsigned index) { return {this, builder_->function->getArg(index)}; }

Value Code::constant(Type type, Operand value) {
  return {this, typed(lower(builder_->getContext(), type), value)};
}

Value Code::constant(Type type, std::span<const std::uint32_t> set_bits) {
  llvm::APInt number(type.bits, 0);
  for (const std::uint32_t bit : set_bits) number.setBit(bit);
  return {this, builder_->getInt(number)};
}

Value Code::constant(std::string_view vector) {
  return {this, llvm::ConstantDataVector::getRaw(vector, vector.size(), builder_->getInt8Ty())};
}

Value Code::address(Symbol symbol) { return {this, symbol.raw}; }

Variable Code::variable(Type type) {
  llvm::BasicBlock& entry = builder_->function->getEntryBlock();
  llvm::IRBuilder<> at_entry(&entry, entry.begin());
  builder_->variables.push_back(at_entry.CreateAlloca(lower(builder_->getContext(), type)));
  return {type, {this, builder_->variables.back()}};
}

Variable Code::variable(Value initial) {
  const Variable made = variable(initial.type());
  made.set(initial);
  return made;
}

Block Code::block(std::string_view name) {
  return {llvm::BasicBlock::Create(builder_->getContext(), name, builder_->function)};
}

// Blocks lie in the order in which they are written, which is the order of the likely path.
void Code::move_to(Block block) {
  block.raw->moveAfter(&builder_->function->back());
  builder_->SetInsertPoint(block.raw);
}

Block Code::begin(std::string_view name) {
  const Block next = block(name);
  jump(next);
  move_to(next);
  return next;
}

void Code::jump(Block target) { builder_->CreateBr(target.raw); }

void Code::branch(Value condition, Block if_true, Block if_false, Odds odds) {
  if (condition.is_constant(1)) return jump(if_true);
  if (condition.is_constant(0)) return jump(if_false);
  llvm::MDBuilder metadata(builder_->getContext());
  llvm::MDNode* weights = metadata.createBranchWeights(odds == Odds::likely ? heavy_weight : 1,
                                                       odds == Odds::unlikely ? heavy_weight : 1);
  builder_->CreateCondBr(condition.raw, if_true.raw, if_false.raw, weights);
}

void Code::jump_if(Value condition, Block target, Odds odds) {
  if (condition.is_constant(0)) return;
  const Block next = block();
  branch(condition, target, next, odds);
  move_to(next);
}

void Code::require(Value condition, Block otherwise) {
  if (condition.is_constant(1)) return;
  const Block next = block();
  branch(condition, next, otherwise, Odds::likely);
  move_to(next);
}

void Code::when(Value condition, Odds odds, const std::function<void()>& body) {
  if (condition.is_constant(0)) return;
  const Block inside = block();
  const Block after = block();
  branch(condition, inside, after, odds);
  move_to(inside);
  body();
  if (builder_->GetInsertBlock()->getTerminator() == nullptr) jump(after);
  move_to(after);
}

void Code::choose(Value value, std::span<const std::pair<std::uint64_t, Block>> cases,
                  Block otherwise, Odds odds) {
  for (const auto& [number, target] : cases) {
    if (value.is_constant(number)) return jump(target);
  }
  if (cases.empty() || llvm::isa<llvm::Constant>(value.raw)) return jump(otherwise);
  std::vector<std::uint32_t> weights(cases.size() + 1, heavy_weight);
  weights[0] = 1;
  if (odds == Odds::likely) weights[1] *= heavy_weight * cases.size();
  llvm::SwitchInst* instruction =
      builder_->CreateSwitch(value.raw, otherwise.raw, cases.size(),
                             llvm::MDBuilder(builder_->getContext()).createBranchWeights(weights));
  for (const auto& [number, target] : cases) {
    instruction->addCase(builder_->getIntN(value.type().bits, number), target.raw);
  }
}

Results Code::call(Function function, const std::vector<Operand>& arguments) {
  return results_of(*this,
                    make_call(*this, function.raw, function.raw->getCallingConv(), arguments));
}

Results Code::call(Value function, const Signature& signature,
                   const std::vector<Operand>& arguments) {
  const llvm::FunctionCallee callee(lower(builder_->getContext(), signature), function.raw);
  return results_of(*this, make_call(*this, callee, convention_of(signature), arguments));
}

void Code::tail_call(Function function, const std::vector<Operand>& arguments) {
  return_call(*builder_, make_call(*this, function.raw, function.raw->getCallingConv(), arguments));
}

void Code::tail_call(Value function, const std::vector<Operand>& arguments) {
  const llvm::Function* self = builder_->function;
  const llvm::FunctionCallee callee(self->getFunctionType(), function.raw);
  return_call(*builder_, make_call(*this, callee, self->getCallingConv(), arguments));
}

void Code::leave(const std::vector<Operand>& results) {
  llvm::Type* type = builder_->function->getReturnType();
  if (results.empty()) {
    builder_->CreateRetVoid();
  } else if (results.size() == 1) {
    builder_->CreateRet(typed(type, results[0]));
  } else {
    llvm::Value* const values[] = {typed(type->getStructElementType(0), results[0]),
                                   typed(type->getStructElementType(1), results[1])};
    builder_->CreateAggregateRet(values, 2);
  }
}

bool Code::can_look_up() const {
  return level_ >= CpuLevel::v3 ||
         builder_->function->getParent()->getTargetTriple().starts_with("aarch64");
}

void Code::clear_wide_registers() {
  if (level_ < CpuLevel::v3) return;
  builder_->CreateIntrinsic(llvm::Intrinsic::x86_avx_vzeroupper, {}, {});
}

}  // namespace hedge::compiler::ir
