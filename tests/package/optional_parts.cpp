// Links only if the components bring HDF5 and MPI with them.
#include <teuksep/io/hdf5.hpp>
#include <teuksep/mpi/together.hpp>

void use_optional_parts() {
  teuksep::mpi::together(MPI_COMM_WORLD, [] { H5open(); });
}
