#include "crkfr/linear/krylov.h"

#include <BelosBlockGmresSolMgr.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Teuchos_DefaultMpiComm.hpp>

namespace crkfr {
namespace {

using Rows = Teuchos::RCP<const Tpetra::Map<>>;
using Vectors = Tpetra::MultiVector<double>;
using Operator = Tpetra::Operator<double>;

class MapAsOperator final : public Operator {
 public:
  MapAsOperator(Rows own_rows, const LinearMap &given) : rows(std::move(own_rows)), map(given) {}

  /// Belos asks for the plain image of one vector.
  void apply(const Vectors &x, Vectors &image, Teuchos::ETransp, double, double) const override {
    map(x.getData(0).getRawPtr(), image.getDataNonConst(0).getRawPtr());
  }
  Rows getDomainMap() const override { return rows; }
  Rows getRangeMap() const override { return rows; }

 private:
  Rows rows;
  const LinearMap &map;
};

}  // namespace

struct Krylov::Parts {
  Rows rows;
  int restart;
};

Krylov::Krylov(int n_own_unknowns, int iterations_between_restarts) {
  const Rows rows =
      Teuchos::rcp(new Tpetra::Map<>(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(), n_own_unknowns, 0,
                                     Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_WORLD))));
  parts = std::make_unique<Parts>(Parts{rows, iterations_between_restarts});
}

Krylov::~Krylov() = default;

Krylov::Outcome Krylov::solve(const LinearMap &map, const LinearMap &preconditioner, const Unknowns &right_side,
                              Goal goal, Unknowns &x) {
  const Rows &rows = parts->rows;
  const auto solution = Teuchos::rcp(new Vectors(rows, 1)), given = Teuchos::rcp(new Vectors(rows, 1));
  std::copy(right_side.begin(), right_side.end(), given->getDataNonConst(0).getRawPtr());
  const auto problem = Teuchos::rcp(
      new Belos::LinearProblem<double, Vectors, Operator>(Teuchos::rcp(new MapAsOperator(rows, map)), solution, given));
  problem->setRightPrec(Teuchos::rcp(new MapAsOperator(rows, preconditioner)));
  problem->setProblem();

  std::ostream silence(nullptr);
  const auto options = Teuchos::parameterList();
  options->set("Flexible Gmres", true);
  options->set("Orthogonalization", "IMGS");
  options->set("Num Blocks", std::min(parts->restart, goal.most_iterations));
  options->set("Maximum Iterations", goal.most_iterations).set("Maximum Restarts", goal.most_iterations);
  options->set("Convergence Tolerance", goal.tolerance).set("Output Stream", Teuchos::rcpFromRef(silence));
  Belos::BlockGmresSolMgr<double, Vectors, Operator> gmres(problem, options);
  try {
    gmres.solve();
  } catch (const Belos::BelosError &) {
    // That is its answer to a NaN, as from a state that is not admissible.
    x.assign(right_side.size(), 0.);
    return {goal.most_iterations, 1};
  }
  const Teuchos::ArrayRCP<const double> found = solution->getData(0);
  x.assign(found.begin(), found.end());
  return {gmres.getNumIters(), gmres.achievedTol()};
}

const char *obstacle_to_krylov() { return nullptr; }

}  // namespace crkfr
