# Defines Boost::headers if it can. CMake's own FindBoost is not used, since it is gone from version 3.30 on (CMP0167).
# A Boost that the user names must win over the package file of the system's.
if(NOT TARGET Boost::headers AND NOT Boost_INCLUDE_DIR AND NOT BOOST_INCLUDEDIR AND NOT BOOST_ROOT AND NOT Boost_ROOT
   AND NOT DEFINED ENV{BOOST_ROOT} AND NOT DEFINED ENV{Boost_ROOT})
  find_package(Boost 1.74 QUIET CONFIG)
endif()
if(NOT TARGET Boost::headers)
  # An unpacked archive has no package file.
  find_path(Boost_INCLUDE_DIR boost/multiprecision/complex_adaptor.hpp
            HINTS ${BOOST_INCLUDEDIR} ${BOOST_ROOT} ${Boost_ROOT} ENV BOOST_ROOT ENV Boost_ROOT PATH_SUFFIXES include)
  if(Boost_INCLUDE_DIR)
    file(STRINGS ${Boost_INCLUDE_DIR}/boost/version.hpp teuksep_boost REGEX "define BOOST_VERSION ")
    string(REGEX MATCH "[0-9]+" teuksep_boost "${teuksep_boost}")
    if(teuksep_boost GREATER_EQUAL 107400)
      add_library(Boost::headers INTERFACE IMPORTED)
      target_include_directories(Boost::headers INTERFACE ${Boost_INCLUDE_DIR})
    endif()
  endif()
endif()
set(teuksep_boost_advice "The headers of Boost 1.74 or later were not found. Install libboost-dev (apt) or boost (Homebrew), or set BOOST_ROOT.")
