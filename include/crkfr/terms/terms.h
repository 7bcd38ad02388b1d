// What a term of the stages is made of. Each is one file, which reads its own keys and registers itself:
//
//   const TermRegistration<MyTerm> registration("my name");
#pragma once

#include "crkfr/boundaries/patch.h"
#include "crkfr/discretisation/keys.h"
#include "crkfr/discretisation/mortar_term.h"
#include "crkfr/support/ranked_list.h"
#include "crkfr/terms/source.h"

namespace crkfr {

/// The terms of a problem on one mesh.
class Terms {
 public:
  /// What an equilibrium is measured with has one explicit stage.
  enum class Purpose { step, equilibrium };

  /// Has each of the problem's terms join. Collective.
  Terms(Discretisation &discretisation, Purpose use, std::vector<BoundaryPatch> &boundary_patches);

  void add(std::unique_ptr<StageTerm> term) { list.push_back(std::move(term)); }
  void add_source(std::unique_ptr<Source> source);
  /// An IMEX tableau treats it implicitly if it `is_stiff`.
  void add_source(std::unique_ptr<NodalSource> source, bool is_stiff);

  bool is_implicit(const Source &source) const { return std::count(stiff.begin(), stiff.end(), &source) > 0; }
  bool has_implicit_part() const { return tableau.is_imex() && (space.physics.has_source || !stiff.empty()); }
  /// The fastest rate of the sources that the tableau treats explicitly. Collective.
  double fastest_explicit_rate(const BatchArray &u, double time, double negligible = 0) const;

  Discretisation &space;
  const Purpose purpose;
  const Tableau &tableau;
  std::vector<BoundaryPatch> &patches;

  /// What each stage adds, and what sees each implicit stage, with its weight in S and no rate.
  StageTerms list, after_implicit_stages;
  MortarTerms on_mortars;
  std::vector<std::unique_ptr<Source>> sources;
  /// The implicit ones among these, and the explicit ones that depend on the state.
  std::vector<NodalSource *> stiff, maybe_stiff;
};

/// A term is made once from `(Sections &, const Physics &)`, whether or not the input asks for it.
class Term {
 public:
  virtual ~Term() = default;
  /// Adds its parts, if it has any, for each new mesh. All ranks call it together.
  virtual void join(Terms &terms) = 0;
  /// The key by which the input has asked to treat it implicitly, if it has.
  virtual std::string stiff_key() const { return {}; }
};

using TermKinds = RankedList<Term, Sections &, const Physics &>;
template <>
std::vector<TermKinds::Kind> &TermKinds::kinds();

/// In each stage, and after it, the terms act in this order.
enum class TermOrder {
  /// What only shows something to the neighbours, or checks the mesh.
  showing,
  /// What passes through the faces, with the sources that belong to it.
  transport,
  /// Between these two, so that it can tell the sources' torque from what the fluxes add.
  torque,
  sources,
  /// It takes off what all before it make of an equilibrium.
  balance,
  /// Sources that are no part of that.
  damping,
  /// It hands on all that the others have added.
  axis,
  /// It sees the finished stage.
  bookkeeping
};

/// Those of one order act in that of their names.
template <class Kind>
struct TermRegistration {
  explicit TermRegistration(const char *name, TermOrder order = TermOrder::sources) noexcept {
    TermKinds::add<Kind>(name, static_cast<int>(order));
  }
};

/// A term without keys, whose `join` is a function.
template <void (*function)(Terms &)>
struct PlainTerm final : Term {
  PlainTerm(Sections &, const Physics &) {}
  void join(Terms &terms) override { function(terms); }
};

}  // namespace crkfr
