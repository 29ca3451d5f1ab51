// The generator writes its IR in nearly final form, so no optimization pass runs before the
// target's own: they would cost more time than all the rest, and undo the guesses that the code
// makes on purpose.
#include "compiler/codegen/llvm/backend.h"

#include <llvm/ExecutionEngine/Orc/LLJIT.h>
#include <llvm/IR/LegacyPassManager.h>
#include <llvm/IR/Module.h>
#include <llvm/IR/Verifier.h>
#include <llvm/MC/MCSubtargetInfo.h>
#include <llvm/MC/TargetRegistry.h>
#include <llvm/Support/TargetSelect.h>
#include <llvm/Target/TargetMachine.h>
#include <llvm/TargetParser/Host.h>

#include <algorithm>
#include <mutex>
#include <vector>

#include "compiler/support/diagnostic.h"

namespace hedge::compiler {
namespace {

struct Cpu {
  std::string name;  // it decides which instructions are used
  std::string tuning;
  std::string features = {};
  CpuLevel level = CpuLevel::baseline;
};

llvm::Error failure(const llvm::Twine& message) { return llvm::createStringError(message); }

llvm::Expected<const llvm::Target*> find_target(const llvm::Triple& triple) {
  static std::once_flag once;
  std::call_once(once, [] {
    llvm::InitializeAllTargetInfos();
    llvm::InitializeAllTargets();
    llvm::InitializeAllTargetMCs();
    llvm::InitializeAllAsmPrinters();
  });
  if (!triple.isArch64Bit() || !triple.isLittleEndian()) {
    return failure("generated code needs a 64-bit little-endian machine");
  }
  std::string problem;
  const llvm::Target* target = llvm::TargetRegistry::lookupTarget(triple.str(), problem);
  if (target == nullptr) return failure(problem);
  return target;
}

CpuLevel level_of_host() {
  for (const CpuLevel level : {CpuLevel::v4, CpuLevel::v3, CpuLevel::v2}) {
    if (cpu_has(level)) return level;
  }
  return CpuLevel::baseline;
}

CpuLevel level_of(const llvm::MCSubtargetInfo& cpu) {
  if (!cpu.checkFeatures("+sse4.2,+popcnt")) return CpuLevel::baseline;
  if (!cpu.checkFeatures("+avx2,+bmi,+bmi2,+fma,+lzcnt,+movbe")) return CpuLevel::v2;
  return cpu.checkFeatures("+avx512bw,+avx512cd,+avx512dq,+avx512vl") ? CpuLevel::v4 : CpuLevel::v3;
}

// Only whole levels of instructions are used, since those are what the runtime checks for. Other
// targets keep to their baseline, which has vectors.
llvm::Expected<Cpu> choose_cpu(const llvm::Target& target, const llvm::Triple& triple,
                               const std::string& given) {
  const auto describe = [&](const std::string& name) {
    return std::unique_ptr<llvm::MCSubtargetInfo>(
        target.createMCSubtargetInfo(triple.str(), name, ""));
  };
  const bool is_named = !given.empty() && given != "native";
  if (is_named && !describe("")->isCPUStringValid(given)) {
    return failure("'" + given + "' is not a CPU that LLVM knows for " + triple.getArchName());
  }
  const std::string tuning = is_named        ? given
                             : given.empty() ? "generic"
                                             : llvm::sys::getHostCPUName().str();
  if (triple.getArch() != llvm::Triple::x86_64) return Cpu{"generic", tuning};
  const CpuLevel level = is_named        ? level_of(*describe(given))
                         : given.empty() ? CpuLevel::v3
                                         : level_of_host();
  const std::string suffix =
      level == CpuLevel::baseline ? "" : "-v" + std::to_string(static_cast<int>(level));
  // The generator clears the wide registers itself, and only where it leaves its own code.
  return Cpu{"x86-64" + suffix, tuning, "-vzeroupper", level};
}

// Every part starts as the whole module and deals its functions out in the same way. The first has
// the data.
void keep_only(const Part& part, llvm::Module& module) {
  for (llvm::GlobalValue& global : module.global_values()) {
    if (!global.hasLocalLinkage()) continue;
    global.setName(global.getName() + part.suffix);
    global.setLinkage(llvm::GlobalValue::ExternalLinkage);
    global.setVisibility(llvm::GlobalValue::HiddenVisibility);
  }
  std::vector<std::size_t> sizes(part.count);
  for (llvm::Function& function : module) {
    const auto smallest = std::ranges::min_element(sizes);
    *smallest += function.getInstructionCount();
    if (&*smallest != &sizes[part.index]) function.deleteBody();
  }
  for (llvm::GlobalVariable& data : module.globals()) {
    if (part.index != 0) data.setInitializer(nullptr);
  }
}

llvm::Expected<std::string> write_object(llvm::Module& module, llvm::TargetMachine& machine) {
  llvm::SmallString<0> object;
  llvm::raw_svector_ostream out(object);
  llvm::legacy::PassManager passes;
  if (machine.addPassesToEmitFile(passes, out, nullptr, llvm::CodeGenFileType::ObjectFile)) {
    return failure("LLVM cannot write object files for this machine");
  }
  passes.run(module);
  return object.str().str();
}

}  // namespace

llvm::Expected<std::string> build_module(const Target& wanted, bool as_text, const Part& part,
                                         const std::function<void(ir::Module&)>& write) {
  const llvm::Triple triple(wanted.triple.empty() ? llvm::sys::getProcessTriple()
                                                  : llvm::Triple::normalize(wanted.triple));
  HEDGE_TRY(const llvm::Target* target, find_target(triple));
  HEDGE_TRY(const Cpu cpu, choose_cpu(*target, triple, wanted.cpu));
  const std::unique_ptr<llvm::TargetMachine> machine(
      target->createTargetMachine(triple.str(), cpu.name, cpu.features, {}, llvm::Reloc::PIC_,
                                  llvm::CodeModel::Small, llvm::CodeGenOptLevel::Less));

  llvm::LLVMContext context;
  context.setDiscardValueNames(!as_text);
  llvm::Module module("hedge", context);
  module.setTargetTriple(triple.str());
  module.setDataLayout(machine->createDataLayout());
  module.setPICLevel(llvm::PICLevel::BigPIC);
  ir::Module writer(module, cpu.level);
  write(writer);
  if (part.count > 1) keep_only(part, module);
  for (llvm::Function& function : module) {
    if (function.isDeclaration()) continue;
    function.addFnAttr("target-cpu", cpu.name);
    function.addFnAttr("tune-cpu", cpu.tuning);
    if (!cpu.features.empty()) function.addFnAttr("target-features", cpu.features);
  }

  std::string text;
  llvm::raw_string_ostream out(text);
  if (llvm::verifyModule(module, &out)) return failure("the generated code is wrong: " + text);
  if (!as_text) return write_object(module, *machine);
  module.print(out, nullptr);
  return text;
}

llvm::Expected<LoadedObject> load_object(std::string_view object, std::string_view symbol) {
  // The code refers to nothing outside itself, and has nothing to run when it is loaded.
  HEDGE_TRY(std::unique_ptr<llvm::orc::LLJIT> jit,
            llvm::orc::LLJITBuilder()
                .setLinkProcessSymbolsByDefault(false)
                .setPlatformSetUp(llvm::orc::setUpInactivePlatform)
                .create());
  HEDGE_CHECK(jit->addObjectFile(llvm::MemoryBuffer::getMemBufferCopy(object)));
  HEDGE_TRY(const llvm::orc::ExecutorAddr address, jit->lookup(symbol));
  return LoadedObject{address.toPtr<const void*>(), std::move(jit)};
}

}  // namespace hedge::compiler
