// Preloaded, it counts what a rank hands to MPI, through MPI's profiling interface, and prints that at the end.
#include <mpi.h>

#include <cstdio>
#include <set>

namespace {

long n_messages = 0, n_collectives = 0;

std::set<MPI_Request> &persistent_sends() {
  static std::set<MPI_Request> requests;
  return requests;
}

}  // namespace

// NOLINTBEGIN(bugprone-macro-parentheses)
#define CRKFR_COUNT(counter, name, parameters, arguments) \
  int name parameters {                                   \
    ++counter;                                            \
    return P##name arguments;                             \
  }
#define CRKFR_COUNT_SEND(name)                                                                                         \
  CRKFR_COUNT(n_messages, name, (const void *buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm), \
              (buf, count, datatype, dest, tag, comm))
#define CRKFR_COUNT_ISEND(name)                                                                                    \
  CRKFR_COUNT(                                                                                                     \
      n_messages, name,                                                                                            \
      (const void *buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm, MPI_Request *request), \
      (buf, count, datatype, dest, tag, comm, request))
// NOLINTEND(bugprone-macro-parentheses)

extern "C" {

// clang-format off
CRKFR_COUNT_SEND(MPI_Send)
CRKFR_COUNT_SEND(MPI_Ssend)
CRKFR_COUNT_ISEND(MPI_Isend)
CRKFR_COUNT_ISEND(MPI_Issend)
CRKFR_COUNT(n_collectives, MPI_Barrier, (MPI_Comm comm), (comm))
CRKFR_COUNT(n_collectives, MPI_Ibarrier, (MPI_Comm comm, MPI_Request *request), (comm, request))
CRKFR_COUNT(n_collectives, MPI_Bcast, (void *buffer, int count, MPI_Datatype datatype, int root, MPI_Comm comm),
            (buffer, count, datatype, root, comm))
CRKFR_COUNT(n_collectives, MPI_Allreduce,
            (const void *sendbuf, void *recvbuf, int count, MPI_Datatype datatype, MPI_Op op, MPI_Comm comm),
            (sendbuf, recvbuf, count, datatype, op, comm))
CRKFR_COUNT(n_collectives, MPI_Allgather,
            (const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf, int recvcount,
             MPI_Datatype recvtype, MPI_Comm comm),
            (sendbuf, sendcount, sendtype, recvbuf, recvcount, recvtype, comm))
// clang-format on

int MPI_Send_init(const void *buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm,
                  MPI_Request *request) {
  const int result = PMPI_Send_init(buf, count, datatype, dest, tag, comm, request);
  persistent_sends().insert(*request);
  return result;
}

int MPI_Request_free(MPI_Request *request) {
  persistent_sends().erase(*request);
  return PMPI_Request_free(request);
}

int MPI_Start(MPI_Request *request) { return MPI_Startall(1, request); }

int MPI_Startall(int count, MPI_Request array_of_requests[]) {
  for (int i = 0; i < count; ++i) n_messages += static_cast<long>(persistent_sends().count(array_of_requests[i]));
  return PMPI_Startall(count, array_of_requests);
}

int MPI_Finalize() {
  std::fprintf(stderr, "counted %ld messages and %ld collectives\n", n_messages, n_collectives);
  return PMPI_Finalize();
}
}
