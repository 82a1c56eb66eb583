cmake_minimum_required(VERSION 3.25)

file(STRINGS include/teuksep/version.hpp version_lines REGEX "inline constexpr int")
string(REGEX MATCHALL "[0-9]+" version_parts "${version_lines}")
list(JOIN version_parts "." version)
project(teuksep VERSION ${version} LANGUAGES CXX DESCRIPTION "Separated sources for the Teukolsky equation in Kerr")

include(GNUInstallDirs)
include(cmake/teuksepComponents.cmake)

option(TEUKSEP_DEVELOPMENT "Build the examples, tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(TEUKSEP_INSTALL "Add install and CPack rules" ${PROJECT_IS_TOP_LEVEL})
set(TEUKSEP_COMPONENTS "" CACHE STRING "Optional parts to require: any of compiled, io and mpi")
set(TEUKSEP_PRECISIONS double CACHE STRING "What the component compiled holds: any of double, long_double, mp50 and mp100")
option(TEUKSEP_OPENMP "Use OpenMP in what is compiled here, if the compiler has it" ON)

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

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

if(TEUKSEP_DEVELOPMENT)
  include(cmake/development.cmake)
endif()

foreach(component IN LISTS TEUKSEP_COMPONENTS)
  teuksep_find_component(${component})
  if(NOT TARGET teuksep::${component})
    message(FATAL_ERROR "teuksep: the component '${component}' was not found. ${teuksep_component_advice}")
  endif()
endforeach()

if(TEUKSEP_DEVELOPMENT)
  enable_testing()
  add_subdirectory(examples)
  add_subdirectory(tests)
elseif(TEUKSEP_INSTALL AND TARGET teuksep::io)
  teuksep_add_library(teuksep_for_separate double mp50)
  add_executable(separate examples/separate/main.cpp)
  target_link_libraries(separate PRIVATE teuksep_for_separate teuksep::io)
endif()

if(TEUKSEP_INSTALL)
  include(cmake/install.cmake)
endif()
