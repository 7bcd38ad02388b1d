// Which parts of its system's code a problem needs, and the kernels that they make.
#pragma once

#include "crkfr/discretisation/problem.h"
#include "crkfr/kernels/diffusion_kernels.h"
#include "crkfr/kernels/subgrid_kernels.h"

namespace crkfr {

/// Compiles what is not in the cache, all at once, and binds the functions of the `Physics`. It comes after the input
/// is read, and before any state is looked at. Collective.
void load_code(const Problem &problem, bool curved, const Notices &notices);

/// They refer to the problem and to the element.
struct Kernels {
  /// Collective.
  Kernels(const Problem &problem, const Element &element, bool curved);

  /// For a term with a kernel of its own. Collective.
  template <class Interface>
  std::unique_ptr<Interface> make(const Part &part) const {
    return code.make<Interface>(part, input);
  }

  std::unique_ptr<StageKernels> stages;
  std::unique_ptr<VolumeKernel> volume;
  std::unique_ptr<FaceKernels> faces;
  /// Null if no cell may blend, and if none may be captured.
  std::unique_ptr<SubcellKernel> subcells;
  std::unique_ptr<SubgridKernels> subgrid;
  /// Null unless something diffuses.
  std::unique_ptr<DiffusionKernels> diffusion;

 private:
  const SystemCode &code;
  PartInput input;
};

}  // namespace crkfr
