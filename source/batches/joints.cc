#include "crkfr/batches/joints.h"

namespace crkfr {

std::map<JointKind, std::vector<HangingFace>> find_joints(const Mesh &mesh) {
  const Connectivity &links = mesh.connectivity();
  std::map<JointKind, std::vector<HangingFace>> joints;
  const auto add = [&](const HangingFace &face, int n_subfaces) {
    const int coarse = mesh.step_level(face.coarse),
              fine = mesh.step_level(*std::max_element(face.fine.begin(), face.fine.end()));
    const auto longer = coarse == fine  ? MortarBatch::neither
                        : coarse > fine ? MortarBatch::coarse_side
                                        : MortarBatch::fine_side;
    joints[{longer, std::min(coarse, fine), n_subfaces}].push_back(face);
  };
  for (const HangingFace &face : links.hanging_faces) add(face, 1 << (mesh.coarse.dim - 1));

  for (int face = 0; face < links.n_faces && mesh.top_step_level() > 0; ++face)
    for (int cell = 0; cell < links.n_own; ++cell) {
      const Link &link = links.link(cell, face);
      if (link.kind != Link::conforming) continue;
      const int rise = mesh.step_level(link.index) - mesh.step_level(cell);
      if (rise > 0)
        add({link.index,
             link.face,
             {cell, -1, -1, -1},
             face,
             mesh.coarse.link(mesh.cell(link.index), link.face).orientation},
            1);
      if (rise < 0 && link.index >= links.n_own)
        add({cell, face, {link.index, -1, -1, -1}, link.face, link.orientation}, 1);
    }
  return joints;
}

}  // namespace crkfr
