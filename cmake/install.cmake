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
install(DIRECTORY cmake/compiled DESTINATION ${package_dir})

if("compiled" IN_LIST TEUKSEP_COMPONENTS)
  set_target_properties(teuksep_compiled PROPERTIES EXPORT_NAME compiled OUTPUT_NAME teuksep)
  install(TARGETS teuksep_compiled EXPORT teuksepCompiledTargets)
  install(EXPORT teuksepCompiledTargets NAMESPACE teuksep:: DESTINATION ${package_dir})
  get_target_property(needs teuksep_compiled LINK_LIBRARIES)
  string(REGEX MATCH OpenMP with_openmp "${needs}")
  file(WRITE ${PROJECT_BINARY_DIR}/teuksepPrecisions.cmake
       "set(teuksep_installed_precisions ${TEUKSEP_PRECISIONS})\nset(teuksep_installed_with_openmp \"${with_openmp}\")\n")
  install(FILES ${PROJECT_BINARY_DIR}/teuksepPrecisions.cmake DESTINATION ${package_dir})
endif()

# The headers can be installed with no build, and then there is no program.
if(TARGET separate)
  install(PROGRAMS $<TARGET_FILE:separate> TYPE BIN RENAME teuksep-separate OPTIONAL)
endif()

install(FILES LICENSE CITATION.cff DESTINATION ${CMAKE_INSTALL_DOCDIR})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  set(CPACK_PACKAGE_FILE_NAME teuksep-${PROJECT_VERSION})
  set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
  include(CPack)
endif()
