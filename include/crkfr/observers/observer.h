// What looks at a run between its steps. Each observer is one file, which reads its own keys and registers itself:
//
//   const ObserverRegistration<MyObserver> registration("my name");
#pragma once

#include "crkfr/observers/run.h"

namespace crkfr {

/// It is made from `(Parameters &, Case &)`, whether or not the input asks for it. All ranks call its functions
/// together, in the order in which they stand here.
class Observer {
 public:
  virtual ~Observer() = default;

  /// Names its state for checkpoints. This both saves and restores it.
  virtual void remember(Memory & /*memory*/) {}
  /// Sees the first solution, before anything is written, also under `--check`. It may throw.
  virtual void check(Run & /*run*/) {}
  /// Its files of fixed names, which a run from t = 0 removes, unless no run wrote them.
  virtual std::vector<std::string> files() const { return {}; }
  /// Throws if a run from t = 0 would replace something else that the user may want.
  virtual void protect(const Folder & /*folder*/) const {}
  /// Continues its files up to `run.progress`.
  virtual void open(Run & /*run*/) {}

  /// Before each step: says when it next needs the solution.
  virtual void plan(Run & /*run*/, Horizon & /*horizon*/) {}
  virtual bool is_due(const Run &run) const { return run.occasion.moment == Occasion::after_step; }
  virtual void look(Run & /*run*/) {}

  virtual void conclude(Run & /*run*/, Summary & /*summary*/) {}
};

/// Observers look in the order of their ranks.
namespace observer_rank {

/// Those that change the solution's mesh, or sample it before that.
constexpr int changing = 100;
/// The one that says whether a frame or a row is due, and those that write them.
constexpr int clock = 200, writing = 300;
/// Those that end a run, and then the checkpoint, which holds what all the others have done.
constexpr int ending = 400, saving = 500;

}  // namespace observer_rank

template <class Kind>
struct ObserverRegistration {
  explicit ObserverRegistration(const char *name, int rank = observer_rank::writing + 50) noexcept {
    ObserverKinds::add<Kind>(name, rank);
  }
};

}  // namespace crkfr
