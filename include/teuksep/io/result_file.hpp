// Results in HDF5: whole, or block by block in a way that survives a killed run.
#pragma once

#include "teuksep/io/header.hpp"
#include "teuksep/io/write_lock.hpp"
#include "teuksep/pipeline/modes.hpp"

namespace teuksep {

namespace detail::h5 {

inline std::string derivative_name(std::size_t order) { return concatenate("derivative_", order); }

/// Writes a result as the radii from index `first` of a file that has `total`.
template <class Real>
void write_block(const Object& file, const ModeData<Real>& data, std::size_t first, std::size_t total) {
  for (std::size_t k = 1; k <= data.derivatives.size(); ++k) {
    const std::string name = derivative_name(k);
    write_block(file.has(name) ? file[name] : file.add_group(name), data.of_order(k), first, total);
  }
  const IndexRange range{first, data.radii.size()};
  const std::size_t rows = data.l_max + 1;
  const Shape shape{data.groups.size(), rows, total};
  std::vector<Real> tails;
  std::vector<Real> errors;
  write_numbers<Real>(file, "values", shape, Slab(shape, 0, {}), std::vector<Complex<Real>>());
  for (std::size_t k = 0; k < data.groups.size(); ++k) {
    const auto& group = data.groups[k];
    std::vector<Complex<Real>> values(rows * range.count - group.values.size());
    values.insert(values.end(), group.values.begin(), group.values.end());
    Slab slab(shape, 2, range);
    slab.start[0] = k;
    slab.count[0] = 1;
    write_numbers<Real>(file, "values", shape, slab, values);
    tails.insert(tails.end(), group.tail.begin(), group.tail.end());
  }
  for (const std::vector<Real>& x : data.derivative_errors) errors.insert(errors.end(), x.begin(), x.end());
  const auto write_rows = [&](const char* name, const Shape& extent, const std::vector<Real>& values) {
    write_numbers<Real>(file, name, extent, Slab(extent, 1, range), values);
  };
  write_rows("tail", {data.groups.size(), total}, tails);
  write_rows("derivative_error", {data.derivative_errors.size(), total}, errors);
  if (first == 0 || file.has("tail_in_m"))
    write_numbers<Real>(file, "tail_in_m", {total}, Slab({total}, 0, range), data.tail_in_m);
  if (!data.has_errors || (first > 0 && !file.has("error"))) return;
  std::vector<Real> estimates;
  for (const auto& group : data.groups) estimates.insert(estimates.end(), group.error.begin(), group.error.end());
  write_rows("error", {data.groups.size(), total}, estimates);
  write_numbers<Real>(file, "relative_error", {total}, Slab({total}, 0, range), data.relative_errors());
}

/// Fills in the numbers of a result that has all else.
template <class Real>
void read_block(const Object& file, ModeData<Real>& data) {
  const std::size_t count = data.radii.size();
  const Shape shape{static_cast<hsize_t>(data.frequencies.size()), data.l_max + 1U, count};
  const Numbers<Real> values(file, "values", 3);
  values.with_shape(shape);
  data.has_errors = file.has("error");
  const auto by_row = [&](const char* name) {
    return Numbers<Real>(file, name, 2).with_shape({shape[0], count}).reals();
  };
  const std::vector<Real> tails = by_row("tail");
  const std::vector<Real> estimates = data.has_errors ? by_row("error") : std::vector<Real>();
  for (std::size_t k = 0; k < shape[0]; ++k) {
    std::vector<Complex<Real>> rows = values.read(Slab(shape, 0, {k, 1}));
    rows.erase(rows.begin(), rows.begin() + lowest_l(data.spin, data.frequencies[k].m) * count);
    data.groups.push_back({std::move(rows), {tails.begin() + k * count, tails.begin() + (k + 1) * count}});
    if (data.has_errors)
      data.groups[k].error.assign(estimates.begin() + k * count, estimates.begin() + (k + 1) * count);
  }
  data.tail_in_m = file.has("tail_in_m") ? Numbers<Real>(file, "tail_in_m", 1).with_shape({count}).reals()
                                         : std::vector<Real>(count);
  const Numbers<Real> errors(file, "derivative_error", 2);
  const std::vector<Real> flat =
      errors.with_shape({std::min<hsize_t>(errors.shape()[0], limits::derivative_order + 1), count}).reals();
  for (auto at = flat.begin(); at != flat.end(); at += count) data.derivative_errors.emplace_back(at, at + count);
}

/// Creates a file for these radii, with `data` as its first block.
template <class Real>
void create_result(const std::filesystem::path& path, const ModeData<Real>& data, std::span<const Real> radii,
                   const std::string& run) {
  const PendingFile pending(path);
  {
    const Object file = Object::create(pending.path());
    Header<Real>{data.kerr, data.frame, {radii.begin(), radii.end()}, data.frequencies.lattice(), data.chart}.write(
        file, "source");
    write_text(file, "run", run);
    write_choice(file, "basis", data.basis);
    write_integers(file, "spin", {data.spin}, {});
    write_integers(file, "boost", {data.boost}, {});
    if (data.singular_radius) write_numbers<Real>(file, "singular_radius", {}, std::vector{*data.singular_radius});
    std::vector<int> m;
    std::vector<int> polar;
    std::vector<int> radial;
    std::vector<Complex<Real>> omega;
    std::vector<Real> omega_error;
    for (int k = 0; k < data.frequencies.size(); ++k) {
      m.push_back(data.frequencies[k].m);
      polar.push_back(data.frequencies.label(k).k);
      radial.push_back(data.frequencies.label(k).n);
      omega.push_back(data.frequencies[k].omega);
      omega_error.push_back(data.frequencies.error(k));
    }
    write_integers(file, "m", m, {m.size()});
    if (data.frequencies.lattice()) {
      write_integers(file, "k", polar, {m.size()});
      write_integers(file, "n", radial, {m.size()});
    }
    write_numbers<Real>(file, "omega", {m.size()}, omega);
    write_numbers<Real>(file, "omega_error", {m.size()}, omega_error);
    write_block(file, data, 0, radii.size());
    write_integers(file, "done", {static_cast<int>(data.radii.size())}, {1});
    file.flush();
  }
  pending.commit();
}

}  // namespace detail::h5

namespace io {

/// Stores a result, with its errors and derivatives. The file is written under another name, and then renamed.
template <RealNumber Real>
void write_modes(const std::filesystem::path& path, const Modes<Real>& modes) {
  const detail::h5::Quiet quiet;
  detail::h5::create_result<Real>(path, modes.data(), modes.radii(), "");
}

/// Reads a result that write_modes, Python or the program `separate` stored.
template <RealNumber Real>
Modes<Real> read_modes(const std::filesystem::path& path) {
  using namespace detail::h5;
  const Quiet quiet;
  const Object file = Object::open(path);
  const Header<Real> header = Header<Real>::read(file, "source");
  const std::size_t count = header.radii.size();
  const int done = read_integer(file, "done");
  file["done"].require(done == std::ssize(header.radii), "is ", done, " of ", count, " radii: the run is not finished");
  const Numbers<Real> values(file, "values", 3);
  const Shape& shape = values.shape();
  values.object().require(shape[0] <= limits::frequencies && shape[1] <= limits::l + 1 && shape[2] == count,
                          "has the shape ", to_string(shape), ", but must have (at most ", limits::frequencies,
                          " frequencies, l_max + 1, ", count, " radii)");
  static_cast<void>(Slab(shape).size(values.object()));
  detail::ModeData<Real> data{header.kerr,
                              header.frame,
                              read_choice<Basis>(file, "basis"),
                              read_integer(file, "spin"),
                              read_integer(file, "boost"),
                              static_cast<int>(shape[1]) - 1};
  data.radii = header.radii;
  const std::vector<int> m = Numbers<double>(file, "m", 1).with_shape({shape[0]}).integers();
  const std::vector<Complex<Real>> omega = Numbers<Real>(file, "omega", 1).with_shape({shape[0]}).read();
  const std::vector<Real> omega_error = file.has("omega_error")
                                            ? Numbers<Real>(file, "omega_error", 1).with_shape({shape[0]}).reals()
                                            : std::vector<Real>(shape[0]);
  const Real rounding = file.has("omega_exact") ? detail::epsilon<Real>() : Real(detail::epsilon<double>());
  data.chart = header.chart;
  if (file.has("singular_radius")) data.singular_radius = Numbers<Real>(file, "singular_radius", 0).reals()[0];
  data.frequencies = detail::Frequencies<Real>(0, header.lattice);
  const auto labels = [&](const char* name) {
    return header.lattice ? Numbers<double>(file, name, 1).with_shape({shape[0]}).integers() : std::vector<int>();
  };
  const std::array polar_and_radial{labels("k"), labels("n")};
  for (int k = 0; k < std::ssize(m); ++k) {
    within(file["m"], [&] { detail::require_harmonic(data.spin, data.l_max, m[k]); });
    const int group =
        header.lattice ? data.frequencies.insert_label({m[k], polar_and_radial[0][k], polar_and_radial[1][k]})
                       : data.frequencies.append({m[k], omega[k]},
                                                 {std::max<Real>(omega_error[k], 32 * rounding * Real(abs(omega[k])))});
    file.require(group == k, "lists the label of row ", k, " twice");
  }
  std::vector<detail::ModeData<Real>> derivatives;
  while (header.version > 1 && file.has(derivative_name(derivatives.size() + 1))) {
    derivatives.push_back(data);
    read_block(file[derivative_name(derivatives.size())], derivatives.back());
  }
  read_block(file, data);
  data.derivatives = std::move(derivatives);
  return Modes<Real>(std::move(data));
}

/// Writes a result in blocks of radii. Until the last, they go to PATH.partial, where a later run takes them up.
template <RealNumber Real>
class ModeWriter {
 public:
  /// `run` is any text that identifies the inputs and options. A partial file of another run is refused, and so is
  /// a path that another writer holds.
  ModeWriter(const std::filesystem::path& path, std::span<const Real> radii, std::string run,
             const WarningHandler& warn = print_warning)
      : path_(detail::replaceable_file(path)),
        lock_(std::make_shared<detail::WriteLock>(path_, warn)),
        partial_(path_.string() + ".partial"),
        radii_(radii.begin(), radii.end()),
        run_(std::move(run)) {
    using namespace detail::h5;
    if (!std::filesystem::exists(partial_)) return;
    const Quiet quiet;
    file_ = Object::open(partial_, H5F_ACC_RDWR);
    file_->require(read_text(*file_, "run") == run_ && Header<Real>::read(*file_, "source").radii == radii_,
                   "belongs to a run with other inputs or options: finish that run, or remove the file");
    done_ = read_integer(*file_, "done");
    (*file_)["done"].require(done_ <= radii_.size(), "must not exceed the number of radii");
    if (file_->has("relative_error")) {
      const std::vector<double> stored = Numbers<double>::list(*file_, "relative_error", radii_.size()).reals();
      relative_errors_.assign(stored.begin(), stored.begin() + done_);
    }
    finish_if_whole();
  }

  /// The number of radii that are safely stored. When it reaches all of them, the file has its name.
  [[nodiscard]] std::size_t done() const { return done_; }

  /// Modes::relative_errors at those radii, or nothing if the file has no estimate.
  [[nodiscard]] const std::vector<Real>& relative_errors() const { return relative_errors_; }

  /// Stores the result at the next radii.
  void append(const Modes<Real>& modes) {
    using namespace detail::h5;
    const std::vector<Real>& block = modes.radii();
    detail::require(!is_finished_ && block.size() <= radii_.size() - done_ &&
                        std::equal(block.begin(), block.end(), radii_.begin() + done_),
                    "a block must hold the radii that follow the first ", done_);
    const Quiet quiet;
    if (file_) {
      require_same_modes(modes);
      write_block(*file_, modes.data(), done_, radii_.size());
      file_->flush();
      detail::flush_to_disk(partial_);
      write_integers(*file_, "done", {static_cast<int>(done_ + block.size())}, {1});
      file_->flush();
    } else {
      create_result<Real>(partial_, modes.data(), radii_, run_);
      file_ = Object::open(partial_, H5F_ACC_RDWR);
    }
    if (file_->has("error"))
      for (const Real& error : modes.relative_errors()) relative_errors_.push_back(error);
    done_ += block.size();
    finish_if_whole();
  }

 private:
  void require_same_modes(const Modes<Real>& modes) const {
    using detail::h5::Numbers;
    const std::vector<Frequency<Real>> given = modes.frequencies();
    Numbers<Real>(*file_, "values", 3).with_shape({given.size(), modes.l_max() + 1U, radii_.size()});
    const std::vector<int> m = Numbers<double>(*file_, "m", 1).with_shape({given.size()}).integers();
    const std::vector<Complex<Real>> omega = Numbers<Real>(*file_, "omega", 1).with_shape({given.size()}).read();
    for (std::size_t k = 0; k < given.size(); ++k)
      file_->require(modes.lattice() ? given[k].m == m[k] && given[k].omega == omega[k]
                                     : modes.data().frequencies.find_near({m[k], omega[k]}) == static_cast<int>(k),
                     "has other frequencies than the block");
    using detail::h5::derivative_name;
    file_->require(!file_->has(derivative_name(modes.derivatives() + 1)) &&
                       (modes.derivatives() == 0 || file_->has(derivative_name(modes.derivatives()))),
                   "has another number of derivatives than the block");
    file_->require(modes.has_errors() || !file_->has("error"), "has an error estimate, so the block must have one");
  }

  void finish_if_whole() {
    if (done_ < radii_.size()) return;
    file_.reset();
    detail::move_into_place(partial_, path_);
    lock_.reset();
    is_finished_ = true;
  }

  std::filesystem::path path_;
  std::shared_ptr<detail::WriteLock> lock_;
  std::filesystem::path partial_;
  std::vector<Real> radii_, relative_errors_;
  std::string run_;
  std::optional<detail::h5::Object> file_;
  std::size_t done_ = 0;
  bool is_finished_ = false;
};

}  // namespace io
}  // namespace teuksep
