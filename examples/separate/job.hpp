// One file of inputs, and the plan that the flags ask for.
#pragma once

#include <teuksep/io.hpp>
#include <teuksep/teuksep.hpp>

#include "../common/arguments.hpp"

namespace example {

template <teuksep::RealNumber Real>
class Job {
 public:
  using Progress = std::function<bool(std::size_t, std::size_t)>;

  Job(const Arguments& arguments, const Progress& progress)
      : file_(arguments.file(0)),
        differences_{arguments.integer("--order"), arguments.has("--chebyshev")},
        plan_(make_plan(arguments, progress)) {}

  [[nodiscard]] const std::vector<Real>& radii() const { return file_.radii(); }

  /// Reads only the radii that the range needs.
  [[nodiscard]] teuksep::Modes<Real> run(teuksep::IndexRange range) const {
    const std::span<const Real> all = radii();
    const teuksep::IndexRange window =
        teuksep::detail::is_grid(all) ? stencil_window(all, range, differences_) : teuksep::IndexRange{0, all.size()};
    return plan_.run(read(window), all.subspan(window.first, window.count), {range.first - window.first, range.count});
  }

 private:
  [[nodiscard]] teuksep::Inputs<Real> read(teuksep::IndexRange range) const {
    std::vector<teuksep::ghp::AnyField> fields = h_.components();
    for (const teuksep::ghp::AnyField& field : t_.components()) fields.push_back(field);
    teuksep::Inputs<Real> inputs = file_.read(fields, range);
    inputs.allow_differences(differences_);
    return inputs;
  }

  template <int Spin>
  [[nodiscard]] teuksep::ghp::Expression<2 * Spin, 0> source(const std::string& name) const {
    if (name == "first") return teuksep::ghp::master_source<Spin>(t_);
    return name == "second" ? teuksep::ghp::second_order_source<Spin>(h_)
                            : teuksep::ghp::second_order_source<Spin>(h_, t_);
  }

  [[nodiscard]] teuksep::Plan<Real> make_plan(const Arguments& arguments, const Progress& progress) const {
    const int m_min = arguments.has("--m-min") ? arguments.integer("--m-min") : -teuksep::limits::l;
    const int m_max = arguments.has("--m-max") ? arguments.integer("--m-max") : teuksep::limits::l;
    const teuksep::Options<Real> options{
        .l_max = arguments.integer("--l-max"),
        .basis = arguments.choice("--basis", {"spheroidal", "spherical"}) == "spherical" ? teuksep::Basis::spherical
                                                                                         : teuksep::Basis::spheroidal,
        .only = [=](int m, const teuksep::Complex<Real>&) { return m_min <= m && m <= m_max; },
        .threads = arguments.integer("--threads"),
        .progress = progress};
    const std::string& name = arguments.choice("--source", {"first", "second", "second+matter"});
    if (arguments.choice("--spin", {"-2", "2", "+2"}) == "-2")
      return {source<-2>(name), file_.kerr(), read({}), options};
    return {source<2>(name), file_.kerr(), read({}), options};
  }

  teuksep::ghp::SymmetricField h_{"h"}, t_{"T"};
  teuksep::io::InputFile<Real> file_;
  teuksep::Differences differences_;
  teuksep::Plan<Real> plan_;
};

}  // namespace example
