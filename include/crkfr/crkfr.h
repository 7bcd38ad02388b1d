// All that a program with its own system needs:
//
//   int main(int argc, char **argv) { return crkfr::run(argc, argv, {crkfr::entry_for<MySystem>()}); }
#pragma once

#include "crkfr/kernels/system_physics.h"
#include "crkfr/program.h"

namespace crkfr {

/// Compiles the kernels of a system.
template <class System>
SystemEntry entry_for() {
  return {System::name,
          System::dim,
          System::variant_key,
          System::variant_advice,
          System::variant,
          System::example(),
          &SystemPhysics<System>::system_variables,
          [](Constants &constants) -> std::shared_ptr<Physics> {
            return std::make_shared<SystemPhysics<System>>(constants);
          }};
}

}  // namespace crkfr
