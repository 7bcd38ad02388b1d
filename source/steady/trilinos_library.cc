#include "crkfr/steady/krylov.h"

#include "crkfr/support/mpi.h"

#include <Amesos.h>
#include <AztecOO.h>
#include <Epetra_CrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>
#include <Ifpack_BlockRelaxation.h>
#include <Ifpack_DenseContainer.h>

namespace crkfr {
namespace {

class Operator final : public Epetra_Operator {
 public:
  Operator(const Epetra_Map &own_rows, Krylov::Map given) : rows(own_rows), map(std::move(given)) {}

  int Apply(const Epetra_MultiVector &x, Epetra_MultiVector &image) const override {
    map(x[0], image[0]);
    return 0;
  }
  int ApplyInverse(const Epetra_MultiVector &x, Epetra_MultiVector &image) const override { return Apply(x, image); }
  int SetUseTranspose(bool) override { return -1; }
  double NormInf() const override { return 0; }
  const char *Label() const override { return "map"; }
  bool UseTranspose() const override { return false; }
  bool HasNormInf() const override { return false; }
  const Epetra_Comm &Comm() const override { return rows.Comm(); }
  const Epetra_Map &OperatorDomainMap() const override { return rows; }
  const Epetra_Map &OperatorRangeMap() const override { return rows; }

 private:
  const Epetra_Map &rows;
  Krylov::Map map;
};

std::unique_ptr<Epetra_CrsMatrix> matrix_of(const Epetra_Map &map, const SparseRows &rows, const Unknowns &diagonal) {
  std::vector<int> lengths(diagonal.size() + 1);
  for (std::size_t i = 0; i < diagonal.size(); ++i) lengths[i] = static_cast<int>(rows.columns[i].size()) + 1;
  auto matrix = std::make_unique<Epetra_CrsMatrix>(Copy, map, lengths.data(), true);
  std::vector<int> columns;
  std::vector<double> values;
  for (int i = 0; i < map.NumMyElements(); ++i) {
    const int row = map.GID(i);
    columns = rows.columns[i];
    values.resize(columns.size());
    std::transform(rows.values[i].begin(), rows.values[i].end(), values.begin(), std::negate<>());
    // Epetra adds up the entries that share a column.
    columns.push_back(row);
    values.push_back(diagonal[i]);
    matrix->InsertGlobalValues(row, static_cast<int>(columns.size()), values.data(), columns.data());
  }
  matrix->FillComplete();
  return matrix;
}

/// How many vectors GMRES keeps before it restarts. AztecOO counts their bytes in 32 bits, and ends the process without
/// a word if it cannot have them.
int affordable_vectors(int wanted, int n_own_unknowns) {
  constexpr double most_bytes = 4e9;
  constexpr int n_further_vectors = 8;
  const double per_vector = sizeof(double) * (mpi::max(n_own_unknowns) + 2);
  const double count = std::clamp(std::floor(most_bytes / per_vector) - 1, 1., static_cast<double>(wanted));
  ::operator delete(::operator new(static_cast<std::size_t>((count + n_further_vectors) * per_vector)));
  return static_cast<int>(count);
}

}  // namespace

struct Krylov::Parts {
  Parts(const Shape &given, Factors factors)
      : shape(given), kind(factors), rows(-1, shape.n_own_cells * shape.per_cell, 0, ranks), from(rows), to(rows) {}

  bool factorise_completely() {
    problem.SetOperator(matrix.get());
    complete.reset(Amesos().Create(Amesos().Query("Amesos_Mumps") ? "Amesos_Mumps" : "Amesos_Klu", problem));
    Teuchos::ParameterList options;
    options.set("MaxProcs", -3);
    Teuchos::ParameterList &mumps = options.sublist("mumps");
    // Order whole nodes, by nested dissection, which halves the time. But PORD ends the process if it finds no cut, as
    // among a few cells that all touch.
    constexpr int minimum_degree = 0, pord = 4, least_cells_for_pord = 32;
    const bool has_cuts = rows.NumGlobalElements() >= least_cells_for_pord * shape.per_cell;
    mumps.set("ICNTL(15)", -shape.per_node).set("ICNTL(7)", has_cuts ? pord : minimum_degree);
    // The rows are scaled already, and GMRES mends what a poor pivot spoils.
    mumps.set("ICNTL(6)", 0).set("ICNTL(8)", 0).set("CNTL(1)", 1e-4);
    // The room for pivots that are put off, in per cent.
    mumps.set("ICNTL(14)", 60);
    complete->SetParameters(options);
    return complete->SymbolicFactorization() == 0 && complete->NumericFactorization() == 0;
  }

  bool factorise_by_cell() {
    by_cell = std::make_unique<Ifpack_BlockRelaxation<Ifpack_DenseContainer>>(matrix.get());
    Teuchos::ParameterList options;
    options.set("partitioner: type", "linear");
    options.set("partitioner: local parts", shape.n_own_cells);
    options.set("relaxation: type", "Jacobi");
    by_cell->SetParameters(options);
    return by_cell->Compute() == 0;
  }

  void precondition(const double *x, double *image) {
    std::copy_n(x, from.MyLength(), from.Values());
    if (complete)
      complete->Solve();
    else if (by_cell)
      by_cell->ApplyInverse(from, to);
    else
      to = from;
    std::copy_n(to.Values(), to.MyLength(), image);
  }

  Shape shape;
  Factors kind;
  Epetra_MpiComm ranks{MPI_COMM_WORLD};
  Epetra_Map rows;
  Epetra_Vector from, to;
  std::unique_ptr<Epetra_CrsMatrix> matrix;
  Epetra_LinearProblem problem{static_cast<Epetra_RowMatrix *>(nullptr), &to, &from};
  std::unique_ptr<Amesos_BaseSolver> complete;
  std::unique_ptr<Ifpack_Preconditioner> by_cell;
};

Krylov::Krylov(const Shape &shape, Factors kind) : parts(std::make_unique<Parts>(shape, kind)) {
  // Failures are reported by what the functions return.
  Epetra_Object::SetTracebackMode(0);
}
Krylov::~Krylov() = default;

bool Krylov::factorise(const SparseRows &rows, const Unknowns &diagonal) {
  parts->complete.reset();
  parts->by_cell.reset();
  parts->matrix.reset();
  parts->matrix = matrix_of(parts->rows, rows, diagonal);
  return !mpi::any(!(parts->kind == Factors::complete ? parts->factorise_completely() : parts->factorise_by_cell()));
}

Krylov::Outcome Krylov::solve(const Map &map, const Unknowns &right_side, double tolerance, Unknowns &x) {
  const int most_iterations = parts->kind == Factors::complete ? 40 : most_iterations_by_cell;
  Operator linear(parts->rows, map);
  Operator preconditioner(parts->rows, [&](const double *from, double *to) { parts->precondition(from, to); });
  Epetra_Vector solution(parts->rows), given(parts->rows);
  std::copy(right_side.begin(), right_side.end(), given.Values());
  AztecOO gmres(map ? static_cast<Epetra_Operator *>(&linear) : parts->matrix.get(), &solution, &given);
  std::ostream silence(nullptr);
  gmres.SetOutputStream(silence);
  gmres.SetErrorStream(silence);
  gmres.SetPrecOperator(&preconditioner);
  gmres.SetAztecOption(AZ_solver, AZ_gmres);
  gmres.SetAztecOption(AZ_kspace, affordable_vectors(most_iterations, given.MyLength()));
  gmres.SetAztecOption(AZ_output, AZ_none);
  gmres.SetAztecOption(AZ_diagnostics, AZ_none);
  gmres.Iterate(most_iterations, tolerance);
  x.assign(solution.Values(), solution.Values() + solution.MyLength());
  return {gmres.NumIters(), gmres.ScaledResidual()};
}

const char *obstacle_to_krylov() { return nullptr; }

}  // namespace crkfr
