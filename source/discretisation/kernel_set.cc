#include "crkfr/discretisation/kernel_set.h"

namespace crkfr {
namespace {

int place_in(const std::vector<std::string> &names, const std::string &name) {
  return static_cast<int>(std::find(names.begin(), names.end(), name) - names.begin());
}

/// crkfr.h builds the same ones into users' programs.
struct Parts {
  Parts(const Problem &problem, bool curved) {
    const SchemeSettings &scheme = problem.scheme;
    const int flux = place_in(problem.physics->flux_names, scheme.flux),
              face_flux = place_in(problem.physics->face_flux_names, scheme.face_flux);
    stages = {"SystemStages", "system_stages", curved};
    volume = {"SystemVolume", "system_volume", curved, {scheme.degree, flux}};
    faces = {"SystemFaces", "system_faces", curved, {face_flux}};
    if (scheme.has_subgrid())
      subgrid = {"SystemSubgrid", "system_subgrid", curved, {face_flux}};
    else if (scheme.may_blend())
      subcells = scheme.capturing == ShockCapturing::sharp
                     ? Part{"SharpSubcells", "sharp_subcells", curved, {face_flux}}
                     : Part{"FirstOrderSubcells", "first_order_subcells", curved};
    if (!problem.physics->diffusion.is_active) return;
    diffusion = {"SystemDiffusion", "system_diffusion", curved, {problem.medium ? 1 : 0}, true};
    derivatives = {"CellDerivatives", "cell_derivatives", curved, {scheme.degree}};
  }

  /// Those that take longest come first.
  std::vector<Part> all() const {
    std::vector<Part> parts;
    for (const std::optional<Part> &part :
         {subcells, subgrid, volume, functions, stages, diffusion, faces, derivatives})
      if (part) parts.push_back(*part);
    return parts;
  }

  std::optional<Part> functions = Part{"BoundFunctions", "system_functions"};
  std::optional<Part> stages, volume, faces, subcells, subgrid, diffusion, derivatives;
};

}  // namespace

void load_code(const Problem &problem, bool curved, const Notices &notices) {
  SystemCode &code = *problem.code;
  code.notices = notices;
  const Parts parts(problem, curved);
  std::vector<std::string> sources = code.sources_of(parts.all());
  std::vector<std::pair<PointFunction *, std::size_t>> formulas;
  for (const std::shared_ptr<PointFunction> &function : problem.formulas) {
    if (!function->is_hot || !code.built_in.empty()) continue;
    formulas.emplace_back(function.get(), sources.size());
    sources.push_back(SystemCode::library_source(
        "using namespace crkfr;\nCRKFR_EXPORTED CRKFR_KERNEL bool crkfr_entry" + function->code()));
  }
  const std::vector<void *> entries = load_functions(sources, notices);
  for (const auto &[function, place] : formulas) function->use(reinterpret_cast<CompiledFormula>(entries[place]));
  code.make<Bound>(parts.functions.value_or(Part()), {*problem.physics, code.constants});
}

Kernels::Kernels(const Problem &problem, const Element &element, bool curved)
    : code(*problem.code),
      input{*problem.physics, problem.code->constants, &element, nullptr, !problem.scheme.is_first_order()} {
  const Parts parts(problem, curved);
  load_functions(code.sources_of(parts.all()), code.notices);
  const auto make_if_needed = [&](const std::optional<Part> &part, auto &kernel) {
    if (part) kernel = make<typename std::decay_t<decltype(kernel)>::element_type>(*part);
  };
  make_if_needed(parts.stages, stages);
  input.stage = stages->stage();
  make_if_needed(parts.volume, volume);
  make_if_needed(parts.faces, faces);
  make_if_needed(parts.subcells, subcells);
  make_if_needed(parts.subgrid, subgrid);
  make_if_needed(parts.diffusion, diffusion);
  if (diffusion) make_if_needed(parts.derivatives, diffusion->derivatives);
  if (problem.medium)
    diffusion->medium = [&function = *problem.medium](const Simd *point, const Simd *primitives) {
      std::array<Simd, 3> values;
      function.evaluate(point, 0, primitives, values.data());
      return Medium{values[0], values[1], values[2]};
    };
  if (problem.medium) diffusion->medium_input = problem.medium_input;
  if (problem.eddy_model) diffusion->eddies = problem.eddy_model(element, curved);
}

}  // namespace crkfr
