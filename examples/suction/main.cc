// The Euler equations in 2D, with one more kind of boundary: a porous wall that draws gas off at a given speed.
#include <crkfr/boundaries/mapped.h>
#include <crkfr/crkfr.h>
#include <crkfr/equations/euler.h>

namespace {

class Suction : public crkfr::MappedBoundary {
 public:
  Suction(crkfr::Keys &keys, const crkfr::Physics &system) : MappedBoundary(system) {
    formulas = keys.formulas({{"Speed", crkfr::Key::required, "The speed at which the gas leaves, in x, y, z, t."}});
  }

 private:
  /// Reflects the velocity about the wanted one. The primitive variables are ρ, v_x, v_y, p.
  void map(crkfr::BoundaryPatch &patch, double time, crkfr::Nodes primitives) override {
    const crkfr::ConstNodes speed = patch.given(time);
    for (int k = 0; k < patch.n_nodes; ++k) {
      const auto &normal = patch.unit_normals.view().vector<2>(k);
      auto &velocity = primitives.columns(1, 2).vector<2>(k);
      velocity += 2. * (*speed[k] - dot(velocity, normal)) * normal;
    }
  }
};

const crkfr::BoundaryRegistration<Suction> registration("suction");

}  // namespace

int main(int argc, char **argv) { return crkfr::run(argc, argv, {crkfr::entry_for<crkfr::Euler<2>>()}); }
