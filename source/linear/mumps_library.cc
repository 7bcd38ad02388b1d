#include "crkfr/linear/factors.h"
#include "crkfr/support/mpi.h"

#include <dmumps_c.h>
#include <mpi.h>

#include <numeric>

namespace crkfr {
namespace {

class CompleteFactors final : public Factors {
 public:
  CompleteFactors(const CellGraph &cells, CellShape given, bool refines)
      : graph(cells), shape(given), counts(mpi::gather(graph.n_own() * shape.size())), starts(counts.size()) {
    std::exclusive_scan(counts.begin(), counts.end(), starts.begin(), 0);
    mumps.comm_fortran = MPI_Comm_c2f(MPI_COMM_WORLD);
    mumps.par = 1;
    run(begin);
    mumps.n = starts.back() + counts.back();
    whole.resize(mpi::is_root() ? mumps.n : 0);
    mumps.rhs = whole.data();
    choose_options(refines);
  }
  ~CompleteFactors() override { run(end); }
  CompleteFactors(const CompleteFactors &) = delete;
  CompleteFactors &operator=(const CompleteFactors &) = delete;

  void clear() override {
    rows.clear();
    columns.clear();
    values.clear();
  }

  void add(const BlockColumn &column) override {
    const int first_row = 1 + graph.numbers[column.cell] * shape.size(),
              index = 1 + graph.numbers[graph.neighbours[column.cell][column.neighbour]] * shape.size() + column.index;
    const double *value = column.values.data();
    for (const int node : column.nodes)
      for (int v = 0; v < shape.per_node; ++v, ++value) {
        if (*value == 0) continue;
        rows.push_back(first_row + node * shape.per_node + v);
        columns.push_back(index);
        values.push_back(*value);
      }
  }

  bool factorise() override {
    mumps.nnz_loc = static_cast<MUMPS_INT8>(values.size());
    mumps.irn_loc = rows.data();
    mumps.jcn_loc = columns.data();
    mumps.a_loc = values.data();
    return run(analyse_and_factorise);
  }

  void solve(const double *right_side, double *x) override {
    const int count = counts[mpi::rank()];
    MPI_Gatherv(right_side, count, MPI_DOUBLE, whole.data(), counts.data(), starts.data(), MPI_DOUBLE, 0,
                MPI_COMM_WORLD);
    run(substitute);
    MPI_Scatterv(whole.data(), counts.data(), starts.data(), MPI_DOUBLE, x, count, MPI_DOUBLE, 0, MPI_COMM_WORLD);
  }

 private:
  enum Job { end = -2, begin = -1, substitute = 3, analyse_and_factorise = 4 };

  bool run(Job job) {
    mumps.job = job;
    dmumps_c(&mumps);
    return mumps.infog[0] >= 0;
  }

  /// The numbers are those of MUMPS' manual.
  void choose_options(bool refines) {
    const auto option = [&](int number) -> MUMPS_INT & { return mumps.icntl[number - 1]; };
    // It prints nothing, and each rank has its own rows.
    option(1) = option(2) = option(3) = option(4) = 0;
    option(18) = 3;
    // Order whole nodes, by nested dissection, which halves the time. But PORD ends the process if it finds no cut, as
    // among a few cells that all touch.
    constexpr int minimum_degree = 0, pord = 4, least_cells_for_pord = 32;
    option(15) = -shape.per_node;
    option(7) = mumps.n >= least_cells_for_pord * shape.size() ? pord : minimum_degree;
    // The rows are scaled already, and iterating mends what a poor pivot spoils.
    option(6) = option(8) = 0;
    mumps.cntl[0] = 1e-4;
    option(10) = refines ? -1 : 0;
    // The room for pivots that are put off, in per cent.
    option(14) = 60;
  }

  const CellGraph &graph;
  CellShape shape;
  /// By rank, of the unknowns.
  std::vector<int> counts, starts;
  std::vector<MUMPS_INT> rows, columns;
  std::vector<double> values, whole;
  DMUMPS_STRUC_C mumps = {};
};

}  // namespace

std::unique_ptr<Factors> complete_factors(const CellGraph &graph, CellShape shape, bool refines) {
  return std::make_unique<CompleteFactors>(graph, shape, refines);
}

}  // namespace crkfr
