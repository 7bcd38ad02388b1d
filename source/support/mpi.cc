#include "crkfr/support/mpi.h"

#include "crkfr/support/failure.h"
#include "crkfr/support/subprocess.h"

#include <deal.II/base/mpi.h>

#include <cstdlib>
#include <thread>

namespace crkfr::mpi {
namespace {

void combine(void *in, void *in_out, int *count, MPI_Datatype *) {  // NOLINT(readability-non-const-parameter)
  const auto *from = static_cast<const MaximaAndSums *>(in);
  auto *to = static_cast<MaximaAndSums *>(in_out);
  for (int item = 0; item < *count; ++item, ++from, ++to) {
    for (std::size_t i = 0; i < to->maxima.size(); ++i) to->maxima[i] = std::max(to->maxima[i], from->maxima[i]);
    for (std::size_t i = 0; i < to->sums.size(); ++i) to->sums[i] += from->sums[i];
  }
}

struct MixedReduction {
  MixedReduction() {
    MPI_Type_contiguous(sizeof(MaximaAndSums) / sizeof(double), MPI_DOUBLE, &type);
    MPI_Type_commit(&type);
    MPI_Op_create(combine, 1, &operation);
  }
  MPI_Datatype type = {};
  MPI_Op operation = {};
};

std::vector<double> reduced(std::vector<double> values, MPI_Op operation) {
  MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, operation, MPI_COMM_WORLD);
  return values;
}

// deal.II's exchange uses a tag of its own.
constexpr int face_values_tag = 7;

}  // namespace

std::shared_ptr<void> start(int &argc, char **&argv) {
  start_sandbox();
  // Without mpirun, Open MPI would start a daemon and probe the network, which takes longer than a small run.
  const bool launched = std::getenv("PMIX_RANK") || std::getenv("PMI_RANK") || std::getenv("OMPI_COMM_WORLD_RANK");
  if (!launched) {
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    // All such processes would share one temporary folder, and remove it under each other.
    setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("OMPI_MCA_btl", "self", 0);
  }
#ifdef OMPI_MAJOR_VERSION
  // Within a machine, a message of over 4 kB would wait until its receiver asks for it. With local steps, whose
  // messages are many and only a little larger, that took a quarter of the time.
  setenv(OMPI_MAJOR_VERSION < 5 ? "OMPI_MCA_btl_vader_eager_limit" : "OMPI_MCA_btl_sm_eager_limit", "32768", 0);
#endif
  // PETSc, which deal.II starts, would take the arguments for its own.
  argc = std::min(argc, 1);
  const unsigned threads = 1;
  return std::make_shared<dealii::Utilities::MPI::MPI_InitFinalize>(argc, argv, threads);
}

void abort(int exit_code) {
  MPI_Abort(MPI_COMM_WORLD, exit_code);
  std::_Exit(exit_code);
}

int rank() { return static_cast<int>(dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD)); }
int size() { return static_cast<int>(dealii::Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD)); }

int ranks_on_this_machine() {
  MPI_Comm machine = {};
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  int count = 0;
  MPI_Comm_size(machine, &count);
  MPI_Comm_free(&machine);
  return count;
}

std::vector<double> sum(std::vector<double> values) { return reduced(std::move(values), MPI_SUM); }
std::vector<double> max(std::vector<double> values) { return reduced(std::move(values), MPI_MAX); }

long sum_before(long value) {
  long including = 0;
  MPI_Scan(&value, &including, 1, MPI_LONG, MPI_SUM, MPI_COMM_WORLD);
  return including - value;
}

void reduce(MaximaAndSums &values) {
  static const MixedReduction mixed;
  MPI_Allreduce(MPI_IN_PLACE, &values, 1, mixed.type, mixed.operation, MPI_COMM_WORLD);
}

void reduce(std::initializer_list<double *> maxima, std::initializer_list<double *> sums) {
  MaximaAndSums values;
  for (std::size_t i = 0; i < maxima.size(); ++i) values.maxima.at(i) = *maxima.begin()[i];
  for (std::size_t i = 0; i < sums.size(); ++i) values.sums.at(i) = *sums.begin()[i];
  reduce(values);
  for (std::size_t i = 0; i < maxima.size(); ++i) *maxima.begin()[i] = values.maxima[i];
  for (std::size_t i = 0; i < sums.size(); ++i) *sums.begin()[i] = values.sums[i];
}

void broadcast(std::string &bytes, int from) {
  unsigned long length = bytes.size();
  MPI_Bcast(&length, 1, MPI_UNSIGNED_LONG, from, MPI_COMM_WORLD);
  bytes.resize(length);
  constexpr unsigned long chunk = 1UL << 30;
  for (unsigned long done = 0; done < length; done += chunk)
    MPI_Bcast(bytes.data() + done, static_cast<int>(std::min(chunk, length - done)), MPI_CHAR, from, MPI_COMM_WORLD);
}

std::string first_nonempty(std::string text) {
  const int first = static_cast<int>(-max(text.empty() ? -size() : -rank()));
  if (first < size()) broadcast(text, first);
  return text;
}

void collectively(const std::function<void()> &action) {
  std::string report;
  try {
    action();
  } catch (const Failure &failure) {
    report = static_cast<char>(failure.code) + std::string(failure.what());
  }
  report = first_nonempty(report);
  if (!report.empty()) throw Failure(static_cast<ExitCode>(report[0]), report.substr(1));
}

void on_root(const std::function<void()> &action) {
  collectively([&] {
    if (is_root()) action();
  });
}

void sleep_until_all_arrive() {
  MPI_Request request = {};
  MPI_Ibarrier(MPI_COMM_WORLD, &request);
  for (int is_done = 0; MPI_Test(&request, &is_done, MPI_STATUS_IGNORE) == MPI_SUCCESS && is_done == 0;)
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

std::vector<char> gather_bytes(const void *data, std::size_t size) {
  std::vector<char> all(size * mpi::size());
  const int count = static_cast<int>(size);
  MPI_Allgather(data, count, MPI_CHAR, all.data(), count, MPI_CHAR, MPI_COMM_WORLD);
  return all;
}

std::map<unsigned, std::vector<char>> exchange_bytes(const std::map<unsigned, std::vector<char>> &outgoing,
                                                     std::size_t bytes_per_round) {
  std::size_t longest = 0;
  for (const auto &[to, bytes] : outgoing) longest = std::max(longest, bytes.size());
  longest = static_cast<std::size_t>(max(static_cast<double>(longest)));
  if (longest <= bytes_per_round) return dealii::Utilities::MPI::some_to_some(MPI_COMM_WORLD, outgoing);

  std::map<unsigned, std::vector<char>> incoming;
  for (std::size_t done = 0; done < longest; done += bytes_per_round) {
    std::map<unsigned, std::vector<char>> parts;
    for (const auto &[to, bytes] : outgoing)
      if (done == 0 || done < bytes.size())
        parts[to].assign(bytes.data() + done, bytes.data() + std::min(done + bytes_per_round, bytes.size()));
    for (const auto &[from, part] : dealii::Utilities::MPI::some_to_some(MPI_COMM_WORLD, parts))
      incoming[from].insert(incoming[from].end(), part.begin(), part.end());
  }
  return incoming;
}

struct Channel::Requests : std::vector<MPI_Request> {};

Channel::Channel() : requests(std::make_unique<Requests>()) {}

Channel::~Channel() {
  for (MPI_Request &request : *requests) MPI_Request_free(&request);
}

void Channel::add_send(int to, const void *data, std::size_t n_doubles) {
  MPI_Send_init(data, static_cast<int>(n_doubles), MPI_DOUBLE, to, face_values_tag, MPI_COMM_WORLD,
                &requests->emplace_back());
}

void Channel::add_receive(int from, void *data, std::size_t n_doubles) {
  MPI_Recv_init(data, static_cast<int>(n_doubles), MPI_DOUBLE, from, face_values_tag, MPI_COMM_WORLD,
                &requests->emplace_back());
}

void Channel::start() {
  if (!requests->empty()) MPI_Startall(static_cast<int>(requests->size()), requests->data());
}

void Channel::finish() {
  if (!requests->empty()) MPI_Waitall(static_cast<int>(requests->size()), requests->data(), MPI_STATUSES_IGNORE);
}

}  // namespace crkfr::mpi
