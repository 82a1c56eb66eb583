// teuksep._native: the algebra, and one submodule for each precision. Only the package teuksep calls it.
#include "module.hpp"

#include <teuksep/core/parallel.hpp>
#include <teuksep/version.hpp>

#include "catalogue.hpp"
#include "shutdown.hpp"
#include "stored_graphs.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

namespace teuksep::python {

void translate_error(const std::exception_ptr& error, void* /*payload*/) {
  const auto raise = [](const char* kind, const std::exception& x) {
    const nb::object errors = nb::module_::import_("teuksep._errors");
    const nb::object message = errors.attr("in_python_terms")(nb::bytes(x.what()));
    PyErr_SetObject(nb::object(errors.attr(kind)).ptr(), message.ptr());
  };
  try {
    std::rethrow_exception(error);
  } catch (const InvalidInput& x) {
    raise("InvalidInput", x);
  } catch (const NotConverged& x) {
    raise("NotConverged", x);
  } catch (const Cancelled& x) {
    raise("Cancelled", x);
  } catch (const std::overflow_error&) {  // from Boost's functions of a DoubleDouble
    raise("InvalidInput", InvalidInput("a number must be finite, and lie in the range of a double"));
  } catch (const std::bad_alloc&) {
    PyErr_SetString(PyExc_MemoryError, "the memory does not suffice: ask for fewer radii or modes at a time");
  } catch (const std::length_error&) {
    PyErr_SetString(PyExc_MemoryError, "no array can be that long: ask for fewer radii or modes at a time");
  }
}

/// A forked process would wait for ever for the threads that libgomp keeps in its parent.
void release_threads() {
#if defined(_OPENMP) && !defined(__clang__)
  omp_pause_resource_all(omp_pause_soft);
#endif
}

}  // namespace teuksep::python

NB_MODULE(_native, module) {  // NOLINT(performance-unnecessary-value-param)
  using namespace teuksep;
  using namespace teuksep::python;
  nb::register_exception_translator(translate_error);
  module.attr("version") = detail::concatenate(version::major, '.', version::minor, '.', version::patch);
  module.def("has_threads", &detail::has_threads);
  module.def("release_threads", &release_threads);
  module.def("begin_shutdown", [](bool has_other_threads) {
    if (has_other_threads) nb::set_leak_warnings(false);  // Python never frees what they hold
    Shutdown::begin();
  });
  bind_algebra(module);
  bind_stored_graphs(module);
  bind_tensors(module);
  bind_geometry(module);
  bind_generic(module);
  bind_matter(module);
  bind_teukolsky(module);
  bind_double(module.def_submodule("double"));
  bind_dd(module.def_submodule("dd"));
}
