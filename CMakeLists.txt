cmake_minimum_required(VERSION 3.25)

file(STRINGS include/teuksep/version.hpp version_lines REGEX "inline constexpr int")
string(REGEX MATCHALL "[0-9]+" version_parts "${version_lines}")
list(JOIN version_parts "." version)
project(teuksep VERSION ${version} LANGUAGES CXX DESCRIPTION "Separated sources for the Teukolsky equation in Kerr")

include(GNUInstallDirs)
include(cmake/teuksepComponents.cmake)

option(TEUKSEP_DEVELOPMENT "Build the examples, tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(TEUKSEP_INSTALL "Add install and CPack rules" ${PROJECT_IS_TOP_LEVEL})
set(TEUKSEP_COMPONENTS "" CACHE STRING "Optional parts to require: io, mpi or both")

include(cmake/teuksepBoost.cmake)
if(NOT TARGET Boost::headers)
  message(FATAL_ERROR "teuksep: ${teuksep_boost_advice}")
endif()
find_package(Eigen3 REQUIRED NO_MODULE)

add_library(teuksep INTERFACE)
add_library(teuksep::teuksep ALIAS teuksep)
target_compile_features(teuksep INTERFACE cxx_std_20)
target_include_directories(teuksep INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(teuksep INTERFACE Boost::headers Eigen3::Eigen)

foreach(component IN LISTS TEUKSEP_COMPONENTS)
  teuksep_find_component(${component})
  if(NOT TARGET teuksep::${component})
    message(FATAL_ERROR "teuksep: the component '${component}' was not found. io needs HDF5, and mpi needs MPI.")
  endif()
endforeach()

if(TEUKSEP_INSTALL)
  include(cmake/install.cmake)
endif()

if(TEUKSEP_DEVELOPMENT)
  include(cmake/development.cmake)
  enable_testing()
  add_subdirectory(examples)
  add_subdirectory(tests)
endif()
