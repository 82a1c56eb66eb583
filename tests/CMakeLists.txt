option(TEUKSEP_EXTENDED_TESTS "Add the tests of other precisions, of the manual and of LaTeX output" OFF)

add_subdirectory(bench)

find_package(GTest QUIET)
if(NOT GTest_FOUND)
  message(STATUS "teuksep: GoogleTest was not found, so there are no tests")
  return()
endif()
include(GoogleTest)

add_library(test_settings INTERFACE)
target_link_libraries(test_settings INTERFACE teuksep_settings GTest::gtest)
target_compile_definitions(test_settings INTERFACE TEUKSEP_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data"
                                                   TEUKSEP_REFERENCE_DIR="${TEUKSEP_REFERENCE_DIR}")
target_compile_options(test_settings INTERFACE $<$<CONFIG:Release>:-O1>)

#Everything that ctest runs.
add_custom_target(check_programs)
add_custom_target(gtest_programs)
add_dependencies(check_programs gtest_programs ${teuksep_examples})

#The files of one program are compiled together, since they instantiate the same templates. Suites named Long*
#belong to the extended tests.
function(add_gtest name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE test_settings GTest::gtest_main)
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 TEST_PREFIX ${name}. TEST_FILTER -Long*)
  add_dependencies(gtest_programs ${name})
endfunction()

add_gtest(test_layers core/core_test.cpp core/eigen_test.cpp core/double_double_test.cpp harmonics/harmonics_test.cpp spheroidal/spheroidal_test.cpp fourier/fourier_test.cpp)
file(GLOB radial_tests CONFIGURE_DEPENDS radial/*_test.cpp orbits/*_test.cpp self_force/*_test.cpp ringdown/*_test.cpp)
add_gtest(test_radial ${radial_tests})
teuksep_use_compiled(test_radial)
add_gtest(test_algebra ghp/ghp_test.cpp teukolsky/catalogue_test.cpp teukolsky/generic_test.cpp teukolsky/lorenz_gauge_test.cpp teukolsky/weyl_test.cpp)
teuksep_use_compiled(test_algebra)
file(GLOB pipeline_tests CONFIGURE_DEPENDS pipeline/*_test.cpp examples/*_test.cpp)
add_gtest(test_pipeline ${pipeline_tests})
teuksep_use_compiled(test_pipeline)
if(TARGET teuksep::io)
  target_sources(test_pipeline PRIVATE io/io_test.cpp)
  target_link_libraries(test_pipeline PRIVATE teuksep::io)
endif()

# For the preset "thread".
add_executable(test_threads EXCLUDE_FROM_ALL pipeline/thread_test.cpp)
target_link_libraries(test_threads PRIVATE test_settings GTest::gtest_main)

# Open MPI needs these to run as root in a container, and to start more ranks than there are cores.
set(mpi_environment OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
                    PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe OMP_WAIT_POLICY=passive)
if(TARGET teuksep::mpi)
  add_executable(test_mpi mpi/mpi_test.cpp)
  target_link_libraries(test_mpi PRIVATE test_settings teuksep::mpi)
  teuksep_use_compiled(test_mpi)
  add_dependencies(check_programs test_mpi)
  foreach(ranks 1 2 3)
    add_test(NAME mpi.${ranks}_ranks COMMAND ${MPIEXEC_EXECUTABLE} -n ${ranks} $<TARGET_FILE:test_mpi>)
    set_tests_properties(mpi.${ranks}_ranks PROPERTIES ENVIRONMENT "${mpi_environment}" TIMEOUT 300)
  endforeach()
  add_test(NAME mpi.without_threads COMMAND ${MPIEXEC_EXECUTABLE} -n 2 $<TARGET_FILE:test_mpi> single --gtest_filter=*Level)
  set_tests_properties(mpi.without_threads PROPERTIES ENVIRONMENT "${mpi_environment}" TIMEOUT 300)
endif()

include(examples/examples.cmake)
include(compile_errors/compile_errors.cmake)
if(TEUKSEP_EXTENDED_TESTS)
  include(extended.cmake)
endif()
