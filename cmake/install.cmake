include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_DATADIR}/cmake/teuksep)
write_basic_package_version_file(${PROJECT_BINARY_DIR}/teuksepConfigVersion.cmake
                                 COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)

install(DIRECTORY include/teuksep DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS teuksep EXPORT teuksepTargets)
install(EXPORT teuksepTargets NAMESPACE teuksep:: DESTINATION ${package_dir})
install(FILES cmake/teuksepConfig.cmake cmake/teuksepBoost.cmake cmake/teuksepComponents.cmake
              ${PROJECT_BINARY_DIR}/teuksepConfigVersion.cmake
        DESTINATION ${package_dir})
install(FILES LICENSE CITATION.cff DESTINATION ${CMAKE_INSTALL_DOCDIR})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  set(CPACK_PACKAGE_FILE_NAME teuksep-${PROJECT_VERSION})
  set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
  include(CPack)
endif()
